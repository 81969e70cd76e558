<?php
// Many classes make a long description, and little memory is left for it.

namespace App;

for ($i = 0; $i < 3000; $i++) {
    eval("class Class$i extends ArrayObject {}");
}
ob_start();
$kept = new \SplFixedArray(40000);
$alias = &$kept;
for ($i = 0; memory_get_usage() < (32 << 20) - 1000000; $i++) {
    $kept[$i] = str_repeat('x', 3000);
}
apcu_store('late', ['a' => 1]);
echo "page ok\n";
