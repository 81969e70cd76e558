<?php
// The client of `apctune status --exec`, for PHP 7.0 and later with no extension. It places the probe, carries one
// FastCGI request to the pool, prints the answer, and removes the probe.

namespace Apctune\Relay;

function say(string $subject, string $text)
{
    echo "\napctune-relay:$subject ", base64_encode($text), "\n";
}

/** Gives the listen line of each pool in a PHP-FPM configuration, by pool. A later line wins. */
function listens(string $file, string $prefix, int $depth = 0): array
{
    $listens = [];
    $pool = '';
    foreach ($depth < 5 && is_file($file) ? (array) file($file) : [] as $line) {
        if (preg_match('/^\s*\[(.+?)\]/', $line, $match)) {
            $pool = $match[1];
        } elseif (preg_match('/^\s*listen\s*=\s*["\']?([^"\';\s]+)/', $line, $match)) {
            $listens[$pool] = preg_replace_callback('/\$\{(\w+)\}/', function (array $variable): string {
                return (string) getenv($variable[1]);
            }, str_replace('$pool', $pool, $match[1]));
        } elseif (preg_match('/^\s*include\s*=\s*["\']?([^"\';\s]+)/', $line, $match)) {
            foreach (glob($match[1][0] === '/' ? $match[1] : "$prefix/$match[1]") ?: [] as $included) {
                $listens = array_replace($listens, listens($included, $prefix, $depth + 1));
            }
        }
    }
    return $listens;
}

/** Gives an address for each running master. Its first pool will do, since all of them share the caches. */
function runningPools(): array
{
    $addresses = [];
    foreach (glob('/proc/[0-9]*/cmdline') ?: [] as $path) {
        if (preg_match('/^php-fpm: master process \((.+)\)/', (string) file_get_contents($path), $match)) {
            $addresses[] = current(listens($match[1], dirname($match[1], 2)));
        }
    }
    return array_values(array_unique(array_filter($addresses)));
}

function socketOf(string $listen): string
{
    if (preg_match('#^(?:unix:|(?=/))(.*)#', $listen, $match)) {
        return "unix://$match[1]";
    }
    return 'tcp://' . preg_replace(['/^(?:(?:\*|0\.0\.0\.0):)?(\d+)$/', '/^\[::\]:/'], ['127.0.0.1:$1', '[::1]:'], $listen);
}

/** Sends the request and says what came of it. The result is false where another folder may do better. */
function exchange(string $listen, float $timeout, string $request): bool
{
    $socket = stream_socket_client(socketOf($listen), $number, $reason, $timeout);
    if (!$socket) {
        say('refused', "$number $reason");
        return true;
    }
    stream_set_timeout($socket, (int) $timeout, (int) (fmod($timeout, 1) * 1e6));
    fwrite($socket, $request);
    $answer = (string) stream_get_contents($socket);
    if (stream_get_meta_data($socket)['timed_out']) {
        say('timeout', '');
        return true;
    }
    say('answer', $answer);
    return strpos($answer, 'apctune-probe:') !== false;
}

/** Other users can run the probe if they know its name, but cannot list its folder. */
function exchangeFrom(string $dir, array $files, callable $exchange): bool
{
    if (!mkdir($dir, 0700)) {
        return false;
    }
    try {
        foreach ($files as $name => $content) {
            file_put_contents("$dir/$name", $content);
            chmod("$dir/$name", 0644);
            touch("$dir/$name", 0, time());
        }
        chmod($dir, 0711);
        return $exchange();
    } finally {
        foreach (array_keys($files) as $name) {
            unlink("$dir/$name");
        }
        rmdir($dir);
    }
}

/** $requests has one for each folder to try. The folder is empty for a probe that was placed by hand. */
function relay(string $given, float $timeout, array $files, array $requests)
{
    error_reporting(0);
    ini_set('memory_limit', '1G');
    ignore_user_abort(true); // so that the probe is removed even if apctune has gone
    $listens = $given === '' ? runningPools() : [$given];
    foreach ($listens as $listen) {
        say('listen', $listen);
    }
    foreach (count($listens) === 1 ? $requests : [] as $dir => $request) {
        $exchange = function () use ($listens, $timeout, $request): bool {
            return exchange($listens[0], $timeout, $request);
        };
        if ($dir === '' ? $exchange() : exchangeFrom($dir, $files, $exchange)) {
            break;
        }
    }
    say('end', '');
}
