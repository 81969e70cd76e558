<?php

namespace Apctune;

if (!class_exists(Route::class, false)) {
    /** Describes a set of scripts. That is slow, and so it is done once for each set. */
    final class Route
    {
        /** Twice what was measured for a script's description with its JSON, and for its entry in OPcache's list. */
        const BYTES_PER_FILE = 4096;
        const BYTES_PER_CACHED_SCRIPT = 2048;

        /** Gives an empty array if the request cannot afford the work. */
        public static function describe(array $paths): array
        {
            $files = [];
            foreach ($paths as $path) {
                // Other schemes may belong to a stream wrapper of the application.
                $isPlainFile = strpos($path, '://') === false;
                $files[$path] = ['path' => $path, 'source_bytes' => $isPlainFile ? (int) filesize($path) : 0, 'parents' => [], 'members' => 0];
            }
            if (!self::addClasses($files)) {
                return [];
            }
            $cache = self::addCachedSizes($files);
            $host = self::variable('HTTP_HOST');
            $isHostName = strlen($host) < 256 && strspn($host, Url::LOWER . Url::UPPER . Url::DIGITS . '.-:[]') === strlen($host);
            return $cache + [
                'php' => PHP_VERSION,
                'host' => $isHostName ? $host : '',
                'url' => Url::redact(self::variable('REQUEST_URI'), self::scriptName()),
                'files' => array_values($files),
            ];
        }

        /** Asks the web server first, because applications rewrite $_SERVER. */
        private static function variable(string $name): string
        {
            $value = getenv($name) ?: $GLOBALS['_SERVER'][$name] ?? '';
            return is_string($value) ? $value : '';
        }

        /** Some servers put the whole path in SCRIPT_NAME, so it counts only if it names the file that runs. */
        private static function scriptName(): string
        {
            $name = self::variable('SCRIPT_NAME');
            return substr($name, -4) === '.php' && substr(self::variable('SCRIPT_FILENAME'), -strlen($name)) === $name ? $name : '';
        }

        /** Notes the classes that OPcache stores a second time, once they are linked to their ancestors. */
        private static function addClasses(array &$files): bool
        {
            foreach (array_merge(get_declared_classes(), get_declared_interfaces(), get_declared_traits()) as $name) {
                $class = new \ReflectionClass($name);
                $path = (string) $class->getFileName();
                if (!isset($files[$path]) || strcasecmp($class->getName(), $name) !== 0) {
                    continue;
                }
                if (!Recorder::canAfford(self::BYTES_PER_FILE * count($files))) {
                    return false;
                }
                $parent = $class->getParentClass();
                $interfaces = array_diff_key($class->getInterfaces(), $parent ? $parent->getInterfaces() : []);
                $ancestors = array_merge($parent ? [$parent] : [], $interfaces, $class->getTraits());
                if ($ancestors) {
                    $files[$path]['members'] += 1 + count($class->getMethods()) + count($class->getProperties());
                }
                foreach ($ancestors as $ancestor) {
                    $files[$path]['parents'][] = (string) $ancestor->getFileName();
                }
            }
            return true;
        }

        /** Also gives the state of the whole cache, if the request can afford to list it. */
        private static function addCachedSizes(array &$files): array
        {
            $status = function_exists('opcache_get_status') ? opcache_get_status(false) : false;
            $listBytes = self::BYTES_PER_CACHED_SCRIPT * ($status['opcache_statistics']['num_cached_scripts'] ?? 0);
            if (!$status || !Recorder::canAfford($listBytes + self::BYTES_PER_FILE * count($files))) {
                return [];
            }
            $status = opcache_get_status(true);
            $scripts = $status['scripts'] ?? [];
            foreach (array_intersect_key($scripts, $files) as $path => $script) {
                $files[$path]['cached_bytes'] = $script['memory_consumption'];
            }
            $figures = [];
            foreach (['memory_usage', 'interned_strings_usage', 'opcache_statistics', 'jit'] as $part) {
                $figures[$part] = array_filter($status[$part] ?? [], 'is_int') ?: null; // JSON has no NAN, which a ratio can be
            }
            $settings = [];
            foreach (['memory_consumption', 'interned_strings_buffer', 'jit', 'jit_buffer_size', 'jit_max_root_traces'] as $name) {
                $settings["opcache.$name"] = (string) ini_get("opcache.$name");
            }
            return [
                'opcache' => $figures,
                'settings' => $settings,
                'mapped_megabytes' => function_exists('get_cfg_var') ? (int) get_cfg_var('opcache.memory_consumption') : 0,
                'script_bytes' => array_sum(array_column($scripts, 'memory_consumption')),
            ];
        }
    }
}
