<?php
// A second copy of the value would not fit.

namespace App;

$table = [];
for ($i = 0; $i < 20; $i++) {
    $table[] = str_repeat(chr(65 + $i), 500000);
}
\apcu_store('table', $table);
unset($table);
$page = str_repeat('x', 12000000);
echo count(apcu_fetch('table'));
