<?php
// What PHP remembers for the page must be the same at every stage.

namespace App;

function report(string $stage)
{
    $handler = set_error_handler(null);
    restore_error_handler();
    echo json_encode([$stage, json_last_error(), preg_last_error(), error_get_last()['message'], mt_rand(), strtok(' '), umask(), getcwd(),
        error_reporting(), ini_get('memory_limit'), $handler, ob_get_level(), spl_object_id(new \stdClass())]), "\n";
    json_decode('{');
}

function handler(int $level, string $message): bool
{
    echo "handler: $message\n";
    return true;
}

echo implode(' ', array_diff(array_keys(get_defined_vars()), ['GLOBALS'])), "\n"; // PHP 7 lists that once any file names it
var_dump(new \stdClass());
mt_srand(1);
umask(0);
chdir('/');
strtok('a b c d e f', ' ');
json_decode('{');
preg_match('/a/u', "\xff");
@trigger_error('the last error');
set_error_handler('App\handler', E_WARNING);
for ($i = 0; $i < 500; $i++) {
    apcu_store("key $i", [new \stdClass()]);
}
report('page');
register_shutdown_function('App\report', 'shutdown');
ob_start(function (string $output): string {
    return $output . json_last_error() . preg_last_error() . error_get_last()['message'] . umask();
});
