<?php
// Values that hold themselves, and calls from a generator.

namespace App;

$array = ['number' => 1];
$array['left'] = &$array;
$array['right'] = &$array;
$object = new \stdClass();
$object->self = $object;
$steps = (function () use ($array, $object) {
    yield apcu_store('array', $array);
    yield apcu_store('object', $object);
    yield array_keys(apcu_fetch('array'));
    yield apcu_store('wide', array_fill(0, 1000, range(1, 100)));
})();
echo json_encode(iterator_to_array($steps));
$list = [1, 2, 3];
next($list);
apcu_store('list', $list);
echo current($list);
