<?php
// Wrong, missing and named arguments.

namespace App;

set_error_handler(function (int $level, string $message) {
    echo "[$level $message]";
});
$calls = [
    'apcu_store("k")', 'apcu_store("k", null)', 'apcu_store()', 'apcu_store(1, 1)', 'apcu_store("k", 1, "5")', 'apcu_store("k", 1, "soon")',
    'apcu_store("k", 1, null)', 'apcu_store("k", 1, 1.5)', 'apcu_store("k", 1, 0, 0)', 'apcu_store("k", function () {})', 'apcu_add([5 => 1, "k" => 2])',
    'apcu_fetch()', 'apcu_fetch(null)', 'apcu_fetch(5)', 'apcu_fetch([5, []])', 'apcu_fetch("k", $found, 3)', '[apcu_fetch("no", $found), $found]',
    'apcu_entry("e")', 'apcu_entry("e", "absent")', 'apcu_entry(7, "strlen")', 'apcu_entry([], "strlen")',
    'apcu_entry("thrown", function () { throw new \Exception("from the callback"); })',
    'apcu_entry("outer", function () { return [apcu_store("inner", 1), apcu_fetch("inner")]; })',
    'apcu_delete(["k", "no", 5])', 'apcu_delete(5)', 'apcu_delete(new \APCUIterator("/^outer/"))', 'apcu_clear_cache("user")', 'apcu_clear_cache()',
];
if (PHP_VERSION_ID >= 80000) {
    array_push(
        $calls,
        'apcu_entry(key: "n", callback: fn () => "named", ttl: 5)',
        'apcu_store(value: 1, key: "n")',
        'apcu_store(["n" => 2], ttl: 5)',
        'apcu_add("m", values: 1)',
        '[apcu_fetch(success: $found, key: "n"), $found]',
        'apcu_delete(key: "n")'
    );
}
foreach ($calls as $call) {
    echo "\n$call: ";
    try {
        echo json_encode(eval("namespace App; return $call;"));
    } catch (\Throwable $error) {
        echo get_class($error), ' ', $error->getMessage();
    }
}
