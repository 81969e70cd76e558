<?php
// The application's own error page must survive.

namespace App;

register_shutdown_function(function () {
    echo 'error page ', error_get_last()['type'];
});
ini_set('display_errors', '0');
ini_set('log_errors', '0');
apcu_store('early', 1);
for ($kept = new \SplFixedArray(40000), $i = 0; true; $i++) {
    $kept[$i] = str_repeat('x', 100000);
}
