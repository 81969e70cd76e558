<?php

namespace Apctune;

// The parameters are variadic, so that names, missing arguments and wrong types reach APCu as they were given.
if (!function_exists(__NAMESPACE__ . '\apcu_fetch')) {
    function apcu_fetch($key = null, &$success = null, ...$extra)
    {
        if (is_object($key) && method_exists($key, '__toString')) {
            $key = (string) $key; // as APCu does, which also lets go of the object first
        }
        return func_num_args() > 0 ? \Apctune\ApcuCall::fetch($key, $success, $extra) : \apcu_fetch(...$extra);
    }
}
if (!function_exists(__NAMESPACE__ . '\apcu_store')) {
    function apcu_store(...$arguments)
    {
        return \Apctune\ApcuCall::forward('apcu_store', $arguments);
    }
}
if (!function_exists(__NAMESPACE__ . '\apcu_add')) {
    function apcu_add(...$arguments)
    {
        return \Apctune\ApcuCall::forward('apcu_add', $arguments);
    }
}
if (!function_exists(__NAMESPACE__ . '\apcu_entry')) {
    function apcu_entry(...$arguments)
    {
        return \Apctune\ApcuCall::forward('apcu_entry', $arguments);
    }
}
if (!function_exists(__NAMESPACE__ . '\apcu_delete')) {
    function apcu_delete(...$arguments)
    {
        return \Apctune\ApcuCall::forward('apcu_delete', $arguments);
    }
}
if (!function_exists(__NAMESPACE__ . '\apcu_clear_cache')) {
    function apcu_clear_cache(...$arguments)
    {
        return \Apctune\ApcuCall::forward('apcu_clear_cache', $arguments);
    }
}
