<?php
// The probe of `apctune status`, for PHP 7.0 and later. It reads the caches' figures and settings, and changes nothing.
// It never reads a cached value.

namespace Apctune\Probe;

const VERSION = 1;
const MAX_ENTRIES = 500000;

// A web server cannot be made to send this variable, so visitors get nothing.
if (!isset($_SERVER['APCTUNE_PROBE'])) {
    http_response_code(404);
    exit;
}

/** Gives each cache setting as this pool has it, and as php.ini had it when the shared memory was made. */
function settings(): array
{
    $settings = [];
    foreach (ini_get_all() as $name => $entry) {
        if (preg_match('/^(opcache\.|apc\.|realpath_cache_|open_basedir$)/', $name)) {
            $started = get_cfg_var($name);
            $settings[] = ['name' => $name, 'pool' => $entry['global_value'], 'started' => is_string($started) ? $started : null];
        }
    }
    return $settings;
}

function opcache(bool $listScripts): array
{
    $status = opcache_get_status($listScripts) ?: [];
    $preloaded = array_flip($status['preload_statistics']['scripts'] ?? []);
    $scripts = [];
    foreach ($status['scripts'] ?? [] as $script) {
        $path = $script['full_path'];
        if ($path !== __FILE__) {
            $scripts[] = [
                'path' => $path,
                'bytes' => $script['memory_consumption'],
                'hits' => $script['hits'],
                'preloaded' => $path === '$PRELOAD$' || isset($preloaded[$path]),
            ];
        }
    }
    unset($status['scripts'], $status['preload_statistics']);
    return ['status' => (object) $status, 'scripts' => $scripts, 'probe_cached' => opcache_is_script_cached(__FILE__)];
}

function apcuEntries(string $salt): array
{
    $entries = [];
    foreach (new \APCUIterator(null, APC_ITER_KEY | APC_ITER_MEM_SIZE | APC_ITER_NUM_HITS | APC_ITER_TTL) as $entry) {
        if (count($entries) === MAX_ENTRIES) {
            break;
        }
        $entries[] = [
            'key' => $salt === '' ? $entry['key'] : base64_encode(substr(md5($salt . $entry['key'], true), 0, 12)),
            'key_bytes' => strlen($entry['key']),
            'bytes' => $entry['mem_size'],
            'hits' => $entry['num_hits'],
            'ttl' => $entry['ttl'],
        ];
    }
    return $entries;
}

function apcu(bool $listEntries, string $salt): array
{
    $memory = apcu_sma_info() ?: [];
    $cache = apcu_cache_info(true) ?: [];
    $blocks = array_column(array_merge([], ...($memory['block_lists'] ?? [])), 'size');
    unset($memory['block_lists']);
    return [
        'memory' => (object) $memory,
        'cache' => (object) $cache,
        'free_blocks' => count($blocks),
        'largest_free_block' => $blocks ? max($blocks) : 0,
        'plain_keys' => $salt === '',
        'entries' => $listEntries && $cache ? apcuEntries($salt) : [],
    ];
}

/** Calls $read unless disable_functions has taken away one of the functions it needs. */
function guarded(array &$report, string $part, array $needs, callable $read)
{
    $disabled = array_diff($needs, array_filter($needs, 'function_exists'));
    if ($disabled) {
        $report['disabled'] = array_merge($report['disabled'], $disabled);
    } else {
        $report[$part] = $read();
    }
}

function report(bool $list, string $salt): array
{
    $report = ['version' => VERSION, 'php' => PHP_VERSION, 'sapi' => PHP_SAPI, 'time' => time(), 'disabled' => []];
    guarded($report, 'settings', ['ini_get_all', 'get_cfg_var'], __NAMESPACE__ . '\settings');
    guarded($report, 'realpath', ['realpath_cache_size', 'realpath_cache_get'], function (): array {
        clearstatcache(true, __FILE__);
        clearstatcache(true, __DIR__);
        return ['used_bytes' => realpath_cache_size(), 'entries' => count(realpath_cache_get())];
    });
    if ($report['opcache_loaded'] = extension_loaded('Zend OPcache')) {
        guarded($report, 'opcache', ['opcache_get_status', 'opcache_is_script_cached'], function () use ($list): array {
            return opcache($list);
        });
    }
    if ($report['apcu_version'] = (string) phpversion('apcu')) {
        guarded($report, 'apcu', ['apcu_sma_info', 'apcu_cache_info'], function () use ($list, $salt): array {
            return apcu($list, $salt);
        });
    }
    return $report;
}

// Refusals show in the report; they should not reach the site's error log at every poll.
set_error_handler(function (): bool {
    return true;
});
$list = $_SERVER['APCTUNE_PROBE'] === 'lists';
if ($list && function_exists('ini_set')) {
    ini_set('memory_limit', '1G'); // for this request only
}
$flags = JSON_PARTIAL_OUTPUT_ON_ERROR | JSON_UNESCAPED_SLASHES | (PHP_VERSION_ID >= 70200 ? JSON_INVALID_UTF8_SUBSTITUTE : 0);
echo "\napctune-probe:", json_encode(report($list, $_SERVER['APCTUNE_SALT'] ?? ''), $flags), "\n";
