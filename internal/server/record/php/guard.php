<?php

namespace Apctune;

if (!class_exists(Guard::class, false)) {
    /**
     * Decides when recording is safe, and writes its files.
     *
     * Nothing here creates an object, uses a regular expression or names $_SERVER. The page could see each of
     * those: in the ids of its own objects, in preg_last_error() and among its global variables.
     */
    final class Guard
    {
        /** PHP takes memory in chunks of 2 MB, and running out of it is an error that cannot be caught. */
        const RESERVE_BYTES = 3 << 20;
        const MIN_FREE_DISK_BYTES = 256 << 20;

        /** The functions that servers are known to disable, and without which nothing is recorded. */
        const NEEDS = [
            'set_error_handler', 'restore_error_handler', 'register_shutdown_function', 'ini_get', 'memory_get_usage',
            'microtime', 'getmypid', 'stream_get_wrappers', 'tempnam', 'rename', 'unlink', 'fopen', 'fstat', 'fwrite',
        ];

        /** Call this before the application runs, since that may define a disabled function for itself. */
        public static function hasFunctions(array $more): bool
        {
            foreach (array_merge(self::NEEDS, $more) as $name) {
                if (!function_exists($name)) {
                    return false;
                }
            }
            return true;
        }

        /** Allocates nothing, so it is safe even after the page has run out of memory. */
        public static function hasMemory(int $bytes = 0): bool
        {
            $limit = ini_get('memory_limit');
            $shift = ['k' => 10, 'K' => 10, 'm' => 20, 'M' => 20, 'g' => 30, 'G' => 30][substr($limit, -1)] ?? 0;
            $limitBytes = (int) $limit << $shift;
            return $limitBytes < 0 || memory_get_usage(true) + $bytes + self::RESERVE_BYTES <= $limitBytes;
        }

        /** The second half of max_execution_time is left to the page. */
        public static function hasTime(float $started): bool
        {
            $limit = (int) ini_get('max_execution_time');
            return $limit <= 0 || microtime(true) - $started < $limit / 2;
        }

        /** Calls a static method, and keeps its warnings and exceptions from the application. */
        public static function quietly(string $method, array $arguments = [])
        {
            set_error_handler([self::class, 'ignoreError']);
            try {
                $method(...$arguments);
            } catch (\Throwable $ignored) {
                // The page matters more than the recording.
            }
            restore_error_handler();
        }

        /** Returning true also keeps the error out of error_get_last(). */
        public static function ignoreError(): bool
        {
            return true;
        }

        public static function canWrite(string $directory): bool
        {
            // An application that replaces the wrapper for plain files moves it behind the built-in "data".
            $wrappers = array_flip(stream_get_wrappers());
            if (!isset($wrappers['file'], $wrappers['data']) || $wrappers['file'] > $wrappers['data']) {
                return false;
            }
            return !function_exists('disk_free_space') || disk_free_space($directory) > self::MIN_FREE_DISK_BYTES;
        }

        /** Makes a file whole or not at all. Whatever the umask is, tempnam keeps other users out of it. */
        public static function create(string $path, string $content): bool
        {
            $temporary = is_writable(dirname($path)) ? tempnam(dirname($path), 'new-') : false;
            if ($temporary === false) {
                return false;
            }
            $created = fwrite(fopen($temporary, 'r+b'), $content) === strlen($content) && rename($temporary, $path);
            if (!$created) {
                unlink($temporary);
            }
            return $created;
        }

        /**
         * Opens a log at its end, and starts it with $header if it is new.
         *
         * @return resource|false false if it has reached $maxBytes, or if other users could read it
         */
        public static function openLog(string $path, int $maxBytes, string $header = '')
        {
            $log = file_exists($path) || self::create($path, $header) ? fopen($path, 'ab') : false;
            if (!$log) {
                return false;
            }
            $info = fstat($log);
            $isPrivate = ($info['mode'] & 0077) === 0 || DIRECTORY_SEPARATOR === '\\';
            return $isPrivate && $info['size'] < $maxBytes ? $log : false;
        }
    }
}
