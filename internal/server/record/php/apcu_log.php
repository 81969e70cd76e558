<?php

namespace Apctune;

if (!class_exists(ApcuLog::class, false)) {
    /** Logs a salted hash of each key, the value's size and the ttl. */
    final class ApcuLog
    {
        const DIRECTORY = '{directory}';
        const SALT = '{salt}';

        const BUFFER_BYTES = 16 << 10;
        const MAX_LOG_BYTES = 512 << 20;
        const MAX_OPEN_MISSES = 1000;
        /** The most that logging may take of max_execution_time. */
        const TIME_SHARE = 0.05;

        /** @var bool false once this request has given up */
        public static $on = false;

        /** @var float */
        private static $started;
        /** @var float */
        private static $secondsSpent = 0.0;
        /** @var string */
        private static $lines = '';
        /** @var array<string, true> the hashes of keys that this request looked for in vain, and may yet store */
        private static $missed = [];
        /** @var bool */
        private static $ended = false;

        public static function start()
        {
            self::$on = Guard::hasFunctions([]);
            if (self::$on) {
                $started = $GLOBALS['_SERVER']['REQUEST_TIME_FLOAT'] ?? null;
                self::$started = is_float($started) ? $started : microtime(true);
                register_shutdown_function([self::class, 'end']);
            }
        }

        /** Runs the method of ApcuCall that describes a call, unless the request is short of memory or time. */
        public static function note(string $method, array $arguments)
        {
            $limit = (int) ini_get('max_execution_time');
            if (!Guard::hasTime(self::$started) || $limit > 0 && self::$secondsSpent > $limit * self::TIME_SHARE) {
                self::$on = PHP_SAPI === 'cli'; // a long-running worker may lift its limit again
                return;
            }
            if (Guard::hasMemory()) {
                $before = microtime(true);
                Guard::quietly($method, $arguments);
                self::$secondsSpent += microtime(true) - $before;
            }
        }

        public static function add(string $event, string $key, $value = null, int $ttl = 0)
        {
            $hash = base64_encode(substr(md5(self::SALT . $key, true), 0, 12));
            if ($event === 'miss' && count(self::$missed) < self::MAX_OPEN_MISSES) {
                self::$missed[$hash] = true;
                return;
            }
            if ($event === 'store' && isset(self::$missed[$hash])) {
                $event = 'get';
                unset(self::$missed[$hash]);
            }
            $format = '{"t":%.6F,"event":"%s","key":"%s","key_bytes":%d,"bytes":%d,"ttl":%d}' . "\n";
            self::$lines .= sprintf($format, microtime(true), $event, $hash, strlen($key), ValueSize::of($value), $ttl);
            if (self::$ended || strlen(self::$lines) > self::BUFFER_BYTES) {
                self::flush();
            }
        }

        /** Later shutdown functions and destructors may still call APCu. Their lines are written at once. */
        public static function end()
        {
            self::$ended = true;
            if (Guard::hasMemory() && Guard::hasTime(self::$started)) {
                self::$lines .= str_repeat('{"event":"miss"}' . "\n", count(self::$missed));
                Guard::quietly(self::class . '::flush');
            }
        }

        public static function flush()
        {
            $lines = self::$lines;
            self::$lines = '';
            if ($lines === '' || !Guard::canWrite(self::DIRECTORY)) {
                return;
            }
            $header = sprintf('{"event":"start","php":"%s","apcu":"%s"}' . "\n", PHP_VERSION, phpversion('apcu'));
            $log = Guard::openLog(self::DIRECTORY . '/apcu-' . getmypid() . '.jsonl', self::MAX_LOG_BYTES, $header);
            if ($log) {
                fwrite($log, $lines);
            }
        }
    }

    ApcuLog::start();
}
