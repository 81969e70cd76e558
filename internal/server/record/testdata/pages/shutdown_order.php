<?php
// Shutdown functions, destructors and output buffers keep their order, and may still use APCu.

namespace App;

class Noisy
{
    public static $kept = [];
    private $name;

    public function __construct(string $name)
    {
        $this->name = $name;
    }

    public function __destruct()
    {
        echo "destruct $this->name ", apcu_store($this->name, 1), "\n";
    }
}

ob_start(function (string $output): string {
    header('X-Length: ' . strlen($output));
    return strtoupper($output) . apcu_fetch('static');
});
Noisy::$kept[] = new Noisy('static');
$global = new Noisy('global');
register_shutdown_function(function () {
    Noisy::$kept[] = new Noisy('late');
    echo "first\n";
    register_shutdown_function(function () {
        http_response_code(202);
        echo "third\n";
    });
});
register_shutdown_function(function () {
    echo 'second ', apcu_add('second', 1), "\n";
});
