<?php

namespace Apctune;

if (!class_exists(Url::class, false)) {
    /** Keeps of a URL only what chooses the code that runs. It is the twin of url.go, which explains the rules. */
    final class Url
    {
        const ROUTE_PARAMETERS = ['{route parameters}'];
        const SECRET_WORDS = ['{secret words}'];
        const MAX_URL_BYTES = 2000;
        const MAX_TEXT_BYTES = 64;

        const LOWER = 'abcdefghijklmnopqrstuvwxyz';
        const UPPER = 'ABCDEFGHIJKLMNOPQRSTUVWXYZ';
        const DIGITS = '0123456789';

        public static function redact(string $url, string $script): string
        {
            if (strlen($url) > self::MAX_URL_BYTES) {
                $url = substr($url, 0, self::MAX_URL_BYTES) . '%'; // which makes the part that was cut no word
            }
            $parts = explode('?', $url, 2);
            $path = self::pathOf($parts[0], $script);
            $parameters = [];
            foreach (explode('&', $parts[1] ?? '') as $pair) {
                if ($pair !== '') {
                    $parameters[] = self::parameter($pair);
                }
            }
            return $parameters ? $path . '?' . implode('&', $parameters) : $path;
        }

        private static function pathOf(string $path, string $script): string
        {
            if ($script !== '' && strpos("$path/", "$script/") === 0) {
                return $script . self::path((string) substr($path, strlen($script)));
            }
            return self::path($path);
        }

        private static function path(string $path): string
        {
            $segments = explode('/', $path);
            $afterSecretWord = false;
            foreach ($segments as $i => $segment) {
                $isSecretWord = self::hasSecretWord($segment);
                if ($segment !== '' && (!self::isPlain($segment) || $afterSecretWord && !$isSecretWord)) {
                    $segments[$i] = '*';
                }
                $afterSecretWord = $afterSecretWord || $isSecretWord;
            }
            return implode('/', $segments);
        }

        private static function parameter(string $pair): string
        {
            $parts = explode('=', $pair, 2);
            list($name, $value) = [$parts[0], $parts[1] ?? ''];
            if (!self::isPlain($name)) {
                return '*';
            }
            if ($value === '') {
                return $pair;
            }
            $choosesRoute = in_array(strtolower($name), self::ROUTE_PARAMETERS, true) || $name === 'title' && strpos($value, 'Special') === 0;
            $decoded = str_ireplace('%2F', '/', $value);
            return $choosesRoute && self::path($decoded) === $decoded ? $pair : "$name=*";
        }

        /** @return string[] */
        private static function words(string $text): array
        {
            return explode(' ', str_ireplace(['%3A', '%5B', '%5D', '-', '_', '.', ':', '[', ']'], ' ', $text));
        }

        private static function hasSecretWord(string $segment): bool
        {
            return self::isPlain($segment) && array_intersect(self::words(strtolower($segment)), self::SECRET_WORDS);
        }

        private static function isPlain(string $text): bool
        {
            if (strlen($text) > self::MAX_TEXT_BYTES) {
                return false;
            }
            $withDigits = 0;
            foreach (self::words($text) as $word) {
                $letters = rtrim($word, self::DIGITS);
                $digits = strlen($word) - strlen($letters);
                $withDigits += $digits > 0 ? 1 : 0;
                if ($digits > ($letters === '' ? 4 : 2) || !self::isWord($letters)) {
                    return false;
                }
            }
            return $withDigits <= 1;
        }

        private static function isWord(string $letters): bool
        {
            $length = strlen($letters);
            if (strspn($letters, self::UPPER) === $length) {
                return $length <= 4;
            }
            if ($length >= 8 && strspn($letters, 'abcdef') === $length) {
                return false;
            }
            for ($at = 0; $at < $length; $at += $hump) {
                $capital = strspn($letters, self::UPPER, $at, 1);
                $hump = $capital + strspn($letters, self::LOWER, $at + $capital);
                $tooShort = $hump < 3 && $hump < $length && !($at === 0 && $capital === 0) && substr($letters, $at) !== 'Id';
                if ($hump === 0 || $hump > 15 || $tooShort || self::mostConsonants(substr($letters, $at, $hump)) > 4) {
                    return false;
                }
            }
            return $length <= 24;
        }

        private static function mostConsonants(string $letters): int
        {
            return max(array_map('strlen', explode(' ', strtr($letters, 'aeiouyAEIOUY', '            '))));
        }
    }
}
