<?php

namespace Apctune;

if (!class_exists(ApcuCall::class, false)) {
    /** Passes a call on to APCu exactly as it was made, so that APCu itself judges the arguments, and then logs it. */
    final class ApcuCall
    {
        public static function fetch($key, &$success, array $extra)
        {
            $result = \apcu_fetch($key, $success, ...$extra);
            if (ApcuLog::$on) {
                ApcuLog::note(self::class . '::logFetch', [$key, $result, $success]);
            }
            return $result;
        }

        /** The arguments are by position or by name. */
        public static function forward(string $function, array $arguments)
        {
            $result = self::dependsOnCaller($function, $arguments) ? Caller::call($function, $arguments) : $function(...$arguments);
            if (ApcuLog::$on) {
                ApcuLog::note(self::class . '::logChange', [$function, $arguments, $result]);
            }
            return $result;
        }

        /** A private callback needs the caller's class, and a value of the wrong type the caller's strict_types. */
        private static function dependsOnCaller(string $function, array $arguments): bool
        {
            if (!is_int($arguments[2] ?? $arguments['ttl'] ?? (count($arguments) < 3 ? 0 : null))) {
                return true;
            }
            return $function === 'apcu_entry' &&
                !(is_string($arguments[0] ?? $arguments['key'] ?? null) && ($arguments[1] ?? $arguments['callback'] ?? null) instanceof \Closure);
        }

        public static function logFetch($keys, $result, $success)
        {
            if (!is_array($keys)) {
                if (!is_scalar($keys)) {
                    return;
                }
                list($keys, $result) = [[(string) $keys], $success ? [(string) $keys => $result] : []];
            }
            foreach ($keys as $key) {
                if (is_string($key) && array_key_exists($key, $result ?: [])) {
                    ApcuLog::add('get', $key, $result[$key], \apcu_key_info($key)['ttl'] ?? 0);
                } elseif (is_string($key)) {
                    ApcuLog::add('miss', $key);
                }
            }
        }

        public static function logChange(string $function, array $arguments, $result)
        {
            $key = $arguments[0] ?? $arguments['key'] ?? null;
            $ttl = (int) ($arguments[2] ?? $arguments['ttl'] ?? 0);
            if ($function === 'apcu_clear_cache') {
                ApcuLog::add('clear', '');
            } elseif ($function === 'apcu_delete') {
                self::logDelete(is_array($key) ? $key : [$key]);
            } elseif (is_array($key)) {
                self::logStores($key, $function === 'apcu_add' ? $result : [], $ttl);
            } elseif ($function === 'apcu_entry' && is_scalar($key)) {
                ApcuLog::add('get', (string) $key, $result, $ttl);
            } elseif (is_string($key) && count($arguments) > 1 && ($result || $function === 'apcu_store')) {
                ApcuLog::add('store', $key, $arguments[1] ?? $arguments['value'] ?? null, $ttl);
            }
        }

        private static function logDelete(array $keys)
        {
            foreach ($keys as $key) {
                if (is_string($key)) {
                    ApcuLog::add('delete', $key);
                }
            }
        }

        /** A trace has no "add", so only the ones that stored something are logged. */
        private static function logStores(array $values, array $notAdded, int $ttl)
        {
            foreach ($values as $key => $value) {
                if (!isset($notAdded[$key])) {
                    ApcuLog::add('store', (string) $key, $value, $ttl);
                }
            }
        }
    }
}
