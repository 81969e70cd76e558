<?php
// The recorder of `apctune record`, for PHP 7.0 and later. As auto_prepend_file it notes which scripts a sample of the
// requests include. It works after the page has run, prints nothing, and keeps its own failures to itself.

namespace Apctune;

if (PHP_SAPI !== 'cli' && !isset($_SERVER['APCTUNE_PROBE']) && !class_exists(Recorder::class, false)) {
    final class Recorder
    {
        const DIRECTORY = '{directory}';
        const ONE_IN = 100;

        const MAX_ROUTES = 2000;
        const MAX_FILE_BYTES = 64 << 20;
        const MIN_FREE_DISK_BYTES = 256 << 20;

        /** @var self|null lives until PHP destroys the request's objects */
        private static $pending;

        /** @var array<string, mixed> taken early, because applications rewrite $_SERVER */
        private $server;

        public static function start()
        {
            // Unlike mt_rand, this leaves the application's generator alone.
            if (@random_int(1, self::ONE_IN) === 1) {
                self::$pending = new self();
                self::$pending->server = $_SERVER;
            }
        }

        /** Runs after the application's shutdown functions, even if one of them exits. */
        public function __destruct()
        {
            try {
                set_error_handler(function (): bool {
                    return true;
                });
                try {
                    $this->write();
                } finally {
                    restore_error_handler();
                }
            } catch (\Throwable $ignored) {
                // The page matters more than the recording.
            }
        }

        private function write()
        {
            $log = self::DIRECTORY . '/requests-' . getmypid() . '.jsonl';
            if (is_file($log) && filesize($log) > self::MAX_FILE_BYTES || !self::diskHasRoom()) {
                return;
            }
            $files = array_values(array_diff(get_included_files(), [__FILE__, __DIR__ . '/apcu.php']));
            $route = md5(implode("\n", $files));
            $path = self::DIRECTORY . "/route-$route.json";
            if (!is_file($path) && self::hasRoomForRoute() && file_put_contents("$log.new", self::json($this->describe($files)))) {
                rename("$log.new", $path);
            }
            $line = ['t' => $this->server['REQUEST_TIME_FLOAT'], 'route' => $route];
            file_put_contents($log, self::json($line), FILE_APPEND);
        }

        private static function diskHasRoom(): bool
        {
            return !function_exists('disk_free_space') || disk_free_space(self::DIRECTORY) > self::MIN_FREE_DISK_BYTES;
        }

        /** Counts routes by the length of a file, because workers cannot list the folder. */
        private static function hasRoomForRoute(): bool
        {
            $counter = self::DIRECTORY . '/route-count';
            if (is_file($counter) && filesize($counter) >= self::MAX_ROUTES) {
                return false;
            }
            file_put_contents($counter, '.', FILE_APPEND);
            return true;
        }

        private static function json(array $record): string
        {
            $substitute = PHP_VERSION_ID >= 70200 ? JSON_INVALID_UTF8_SUBSTITUTE : 0;
            return json_encode($record, JSON_PARTIAL_OUTPUT_ON_ERROR | JSON_UNESCAPED_SLASHES | $substitute) . "\n";
        }

        /** Gives all that is known of a set of scripts. It is slow, and so done once for each set. */
        private function describe(array $paths): array
        {
            $files = [];
            foreach ($paths as $path) {
                $files[$path] = ['path' => $path, 'source_bytes' => (int) filesize($path), 'parents' => [], 'members' => 0];
            }
            self::addClasses($files);
            $status = self::opcacheStatus();
            $scripts = $status['scripts'] ?? [];
            foreach (array_intersect_key($scripts, $files) as $path => $script) {
                $files[$path]['cached_bytes'] = $script['memory_consumption'];
            }
            unset($status['scripts'], $status['preload_statistics']);
            return [
                'php' => PHP_VERSION,
                'one_in' => self::ONE_IN,
                'host' => $this->server['HTTP_HOST'] ?? '',
                'url' => $this->server['REQUEST_URI'] ?? '',
                'files' => array_values($files),
                'opcache' => (object) $status,
                'mapped_megabytes' => function_exists('get_cfg_var') ? (int) get_cfg_var('opcache.memory_consumption') : 0,
                'script_bytes' => array_sum(array_column($scripts, 'memory_consumption')),
            ];
        }

        /** The list takes about 1 KB for each script, and running out of memory is an error that cannot be caught. */
        private static function opcacheStatus(): array
        {
            $status = function_exists('opcache_get_status') ? opcache_get_status(false) : false;
            $needed = memory_get_usage(true) + 2048 * ($status['opcache_statistics']['num_cached_scripts'] ?? 0);
            $limit = ini_get('memory_limit');
            $limitBytes = (int) $limit << (['k' => 10, 'm' => 20, 'g' => 30][strtolower(substr($limit, -1))] ?? 0);
            return $status && ($limitBytes < 0 || $needed + (4 << 20) < $limitBytes) ? opcache_get_status(true) : [];
        }

        /** Notes the classes that OPcache stores a second time, once they are linked to their ancestors. */
        private static function addClasses(array &$files)
        {
            foreach (array_merge(get_declared_classes(), get_declared_interfaces(), get_declared_traits()) as $name) {
                $class = new \ReflectionClass($name);
                $path = (string) $class->getFileName();
                $parent = $class->getParentClass();
                $interfaces = array_diff_key($class->getInterfaces(), $parent ? $parent->getInterfaces() : []);
                $ancestors = array_merge($parent ? [$parent] : [], $interfaces, $class->getTraits());
                if (!$ancestors || !isset($files[$path]) || strcasecmp($class->getName(), $name) !== 0) {
                    continue;
                }
                $files[$path]['members'] += 1 + count($class->getMethods()) + count($class->getProperties());
                foreach ($ancestors as $ancestor) {
                    $files[$path]['parents'][] = (string) $ancestor->getFileName();
                }
            }
        }
    }

    try {
        Recorder::start();
    } catch (\Throwable $apctuneIgnored) {
        unset($apctuneIgnored);
    }
}
