<?php
// The probe of `apctune status`, for PHP 7.0 and later. It reads the caches' figures and settings, and changes nothing.
// It never reads a cached value.

namespace Apctune\Probe;

const VERSION = 1;
const MAX_ENTRIES = 500000;

// The SHA-256 of the secret that a request over HTTP must bring. While it is empty, no such request is answered.
const SECRET_HASH = '';

/** Gives what was asked for and the salt for APCu's keys, or nothing if the request is not apctune's. */
function question(): array
{
    // A visitor cannot make a web server send this variable.
    if (isset($_SERVER['APCTUNE_PROBE'])) {
        return [$_SERVER['APCTUNE_PROBE'], $_SERVER['APCTUNE_SALT'] ?? ''];
    }
    if (SECRET_HASH !== '' && hash_equals(SECRET_HASH, hash('sha256', $_SERVER['HTTP_X_APCTUNE_SECRET'] ?? ''))) {
        return [$_SERVER['HTTP_X_APCTUNE_PROBE'] ?? '', $_SERVER['HTTP_X_APCTUNE_SALT'] ?? ''];
    }
    return [];
}

if (!question()) {
    http_response_code(404);
    return;
}

/** Lists the files that PHP read as it started. */
function iniFiles(): array
{
    $scanned = array_filter(array_map('trim', explode(",\n", (string) php_ini_scanned_files())));
    return ['main' => (string) php_ini_loaded_file(), 'scanned' => array_values($scanned)];
}

/** Finds the last line that sets each name. It gives nothing if a file is out of reach, since that file may be the one that wins. */
function places(array $files): array
{
    $places = [];
    foreach (array_filter(array_merge([$files['main']], $files['scanned'])) as $file) {
        $lines = is_file($file) ? file($file) : false;
        if ($lines === false) {
            return [];
        }
        foreach ($lines as $index => $line) {
            if (preg_match('/^\s*\[(PATH|HOST)=/i', $line)) {
                break;
            }
            if (preg_match('/^\s*((?:opcache\.|apc\.|realpath_cache_)\w+)\s*=/', $line, $match)) {
                $places[$match[1]] = ['file' => $file, 'line' => $index + 1];
            }
        }
    }
    return $places;
}

/** Gives the settings of other extensions that can turn the JIT off. */
function jitRivals(): array
{
    $rivals = ['xdebug.mode' => ini_get('xdebug.mode'), 'pcov.enabled' => ini_get('pcov.enabled')];
    if (function_exists('xdebug_info') && version_compare((string) phpversion('xdebug'), '3.1', '>=')) {
        $rivals['xdebug.mode'] = implode(',', xdebug_info('mode')) ?: 'off'; // XDEBUG_MODE wins over the ini file
    }
    return array_filter($rivals, 'is_string');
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
                'last_used' => $script['last_used_timestamp'],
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
    $report['system'] = PHP_OS;
    guarded($report, 'machine', ['php_uname'], function (): string {
        return php_uname('m');
    });
    guarded($report, 'pid', ['getmypid'], 'getmypid');
    guarded($report, 'extensions', ['get_loaded_extensions'], 'get_loaded_extensions');
    guarded($report, 'jit_rivals', ['ini_get'], function (): \stdClass {
        return (object) jitRivals();
    });
    guarded($report, 'ini_files', ['php_ini_loaded_file', 'php_ini_scanned_files'], __NAMESPACE__ . '\iniFiles');
    if (isset($report['ini_files'])) {
        guarded($report, 'places', ['file', 'is_file', 'realpath_cache_get'], function () use ($report): \stdClass {
            $before = realpath_cache_get();
            $places = places($report['ini_files']);
            foreach (array_keys(array_diff_key(realpath_cache_get(), $before)) as $path) {
                clearstatcache(true, $path); // the worker's realpath cache stays as it was
            }
            return (object) $places;
        });
    }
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

/** Before PHP 8 the json extension is optional. */
function encode($value): string
{
    if (function_exists('json_encode')) {
        return json_encode($value, JSON_PARTIAL_OUTPUT_ON_ERROR | JSON_UNESCAPED_SLASHES | (PHP_VERSION_ID >= 70200 ? JSON_INVALID_UTF8_SUBSTITUTE : 0));
    }
    if (is_string($value)) {
        return '"' . preg_replace_callback('/[\x00-\x1f"\\\\]/', function (array $match): string {
            return sprintf('\u%04x', ord($match[0]));
        }, $value) . '"';
    }
    if (!is_array($value) && !is_object($value)) {
        return is_float($value) && !is_finite($value) ? '0' : strtolower(var_export($value, true));
    }
    $isList = is_array($value) && $value === array_values($value);
    $members = [];
    foreach ($value as $key => $member) {
        $members[] = ($isList ? '' : encode((string) $key) . ':') . encode($member);
    }
    return $isList ? '[' . implode(',', $members) . ']' : '{' . implode(',', $members) . '}';
}

// Refusals show in the report; they should not reach the site's error log at every poll.
set_error_handler(function (): bool {
    return true;
});
list($wanted, $salt) = question();
$list = $wanted === 'lists';
if (!headers_sent()) {
    header('Content-Type: text/plain');
    header('Cache-Control: no-store');
}
if ($list && function_exists('ini_set')) {
    ini_set('memory_limit', '1G'); // for this request only
}
echo "\napctune-probe:", encode(report($list, $salt)), "\n";
