<?php
// The APCu wrapper of `apctune record`, for PHP 7.0 and later. Its functions do what PHP's of the same name do, and log
// a salted hash of each key, the value's size and the ttl. They never log a key or a value. To use them in a file:
//
//     use function Apctune\{apcu_fetch, apcu_store, apcu_add, apcu_entry, apcu_delete, apcu_clear_cache};

namespace Apctune;

final class ApcuLog
{
    const DIRECTORY = '{directory}';
    const SALT = '{salt}';

    const BUFFER_BYTES = 64 << 10;
    const MAX_FILE_BYTES = 512 << 20;
    const MIN_FREE_DISK_BYTES = 256 << 20;
    const MAX_OPEN_MISSES = 10000;

    /** @var self|null */
    private static $current;
    /** @var string */
    private $lines = '';
    /** @var array<string, true> keys that this request looked for in vain, and may yet store */
    private $missed = [];
    /** @var bool */
    private $ended = false;

    /** Logs what has just happened to each of some values, by key. */
    public static function note(string $event, array $values, int $ttl = 0)
    {
        if (!$values) {
            return;
        }
        $log = self::$current ?? self::$current = new self();
        self::quietly(function () use ($log, $event, $values, $ttl) {
            foreach ($values as $key => $value) {
                $log->add($event, (string) $key, $value, $ttl);
            }
            if ($log->ended || strlen($log->lines) > self::BUFFER_BYTES) {
                $log->flush();
            }
        });
    }

    /** Keeps every warning and exception from the application. */
    private static function quietly(\Closure $work)
    {
        try {
            set_error_handler(function (): bool {
                return true;
            });
            try {
                $work();
            } finally {
                restore_error_handler();
            }
        } catch (\Throwable $ignored) {
            // The page matters more than the recording.
        }
    }

    private function add(string $event, string $key, $value, int $ttl)
    {
        if ($event === 'miss' && count($this->missed) < self::MAX_OPEN_MISSES) {
            $this->missed[$key] = true;
            return;
        }
        if ($event === 'hit') {
            $event = 'get';
            $ttl = \apcu_key_info($key)['ttl'] ?? 0;
        } elseif ($event === 'store' && isset($this->missed[$key])) {
            $event = 'get';
            unset($this->missed[$key]);
        }
        $this->lines .= sprintf(
            '{"t":%.6F,"event":"%s","key":"%s","key_bytes":%d,"bytes":%d,"ttl":%d}' . "\n",
            microtime(true),
            $event,
            base64_encode(substr(md5(self::SALT . $key, true), 0, 12)),
            strlen($key),
            is_string($value) ? strlen($value) : (is_array($value) || is_object($value) ? strlen(serialize($value)) : 0),
            $ttl
        );
    }

    public function __destruct()
    {
        $this->ended = true;
        $this->lines .= str_repeat('{"event":"miss"}' . "\n", count($this->missed));
        self::quietly(function () {
            $this->flush();
        });
    }

    private function flush()
    {
        $lines = $this->lines;
        $this->lines = '';
        $path = self::DIRECTORY . '/apcu-' . getmypid() . '.jsonl';
        clearstatcache();
        $size = is_file($path) ? filesize($path) : 0;
        $header = $size ? '' : json_encode(['event' => 'start', 'php' => PHP_VERSION, 'apcu' => phpversion('apcu')]) . "\n";
        $free = function_exists('disk_free_space') ? disk_free_space(self::DIRECTORY) : INF;
        if ($size < self::MAX_FILE_BYTES && $free > self::MIN_FREE_DISK_BYTES) {
            file_put_contents($path, $header . $lines, FILE_APPEND);
        }
    }
}

/** Gives one key, or a list of them, as the keys of an array. */
function keysOf($keys): array
{
    return array_fill_keys(array_filter(is_array($keys) ? $keys : [$keys], 'is_scalar'), null);
}

function apcu_fetch($key, &$success = null)
{
    $result = \apcu_fetch($key, $success);
    $found = is_array($key) ? ($result ?: []) : ($success ? [(string) $key => $result] : []);
    ApcuLog::note('hit', $found);
    ApcuLog::note('miss', array_diff_key(keysOf($key), $found));
    return $result;
}

function apcu_store($key, $value = null, $ttl = 0)
{
    $result = \apcu_store($key, $value, $ttl);
    ApcuLog::note('store', is_array($key) ? $key : [(string) $key => $value], (int) $ttl);
    return $result;
}

/** A trace has no "add", so only the ones that stored something are logged. */
function apcu_add($key, $value = null, $ttl = 0)
{
    $result = \apcu_add($key, $value, $ttl);
    $added = is_array($key) ? array_diff_key($key, $result ?: []) : ($result ? [(string) $key => $value] : []);
    ApcuLog::note('store', $added, (int) $ttl);
    return $result;
}

function apcu_entry($key, callable $generate, $ttl = 0)
{
    $value = \apcu_entry($key, $generate, $ttl);
    ApcuLog::note('get', [(string) $key => $value], (int) $ttl);
    return $value;
}

function apcu_delete($key)
{
    $result = \apcu_delete($key);
    ApcuLog::note('delete', keysOf($key));
    return $result;
}

function apcu_clear_cache(): bool
{
    ApcuLog::note('clear', [null]);
    return \apcu_clear_cache();
}
