<?php

namespace Apctune;

if (PHP_SAPI !== 'cli' && !class_exists(Recorder::class, false)) {
    /** Notes which scripts a request included, once the page has run. */
    final class Recorder
    {
        const DIRECTORY = '{directory}';
        const ONE_IN = 100;

        const MAX_ROUTES = 2000;
        const MAX_LOG_BYTES = 64 << 20;

        /** @var float */
        private static $started;
        /** @var self|null lives until PHP destroys the request's objects */
        private static $pending;

        public static function start()
        {
            try {
                // Unlike mt_rand, random_int leaves the application's generator alone.
                $sampled = function_exists('random_int') && random_int(1, self::ONE_IN) === 1;
                if ($sampled && Guard::hasFunctions(['getenv', 'get_included_files']) && !getenv('APCTUNE_PROBE') && Guard::hasMemory()) {
                    self::$started = microtime(true);
                    register_shutdown_function([self::class, 'awaitEnd']);
                }
            } catch (\Throwable $ignored) {
                // The page matters more than the recording.
            }
        }

        /** Makes the object whose destructor records. That runs after all shutdown functions, even if one of them exits. */
        public static function awaitEnd()
        {
            if (!Guard::hasMemory()) {
                return;
            }
            // The spare objects hold the ids that the application would get next, and give them back in order.
            $spare = [];
            while (count($spare) < 256) {
                $spare[] = new \stdClass();
            }
            self::$pending = new self();
            while ($spare) {
                array_pop($spare);
            }
        }

        public function __destruct()
        {
            if (self::canAfford(0)) {
                Guard::quietly(self::class . '::write');
            }
        }

        public static function canAfford(int $bytes): bool
        {
            return Guard::hasMemory($bytes) && Guard::hasTime(self::$started);
        }

        public static function write()
        {
            $log = Guard::canWrite(self::DIRECTORY) ? Guard::openLog(self::DIRECTORY . '/requests-' . getmypid() . '.jsonl', self::MAX_LOG_BYTES) : false;
            if (!$log) {
                return;
            }
            $files = get_included_files();
            if (!self::canAfford(Route::BYTES_PER_FILE * count($files))) {
                return;
            }
            $files = array_diff($files, [__FILE__, __DIR__ . '/apcu.php', __DIR__ . '/strict.php']);
            $route = md5(implode("\n", $files));
            $path = self::DIRECTORY . "/route-$route.json";
            if (!file_exists($path)) {
                self::writeRoute($path, $files, fstat($log)['uid']);
            }
            fwrite($log, sprintf('{"t":%.6F,"route":"%s"}' . "\n", self::$started, $route));
        }

        /** Counts a user's routes by the length of a file, because workers cannot list the folder. */
        private static function writeRoute(string $path, array $files, int $user)
        {
            $counter = Guard::openLog(self::DIRECTORY . "/route-count-$user", self::MAX_ROUTES);
            $route = $counter ? Route::describe($files) : [];
            if (!$route) {
                return;
            }
            // JSON_THROW_ON_ERROR leaves json_last_error() as it was.
            $flags = JSON_UNESCAPED_SLASHES | (PHP_VERSION_ID >= 70300 ? JSON_THROW_ON_ERROR | JSON_INVALID_UTF8_SUBSTITUTE : JSON_PARTIAL_OUTPUT_ON_ERROR);
            if (Guard::create($path, json_encode($route + ['one_in' => self::ONE_IN], $flags))) {
                fwrite($counter, '.');
            }
        }
    }

    Recorder::start();
}
