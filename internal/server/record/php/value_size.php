<?php

namespace Apctune;

if (!class_exists(ValueSize::class, false)) {
    /**
     * Works out the bytes that APCu stores for a value, without serialize(). That would copy the value, and call the
     * application's __sleep and __serialize.
     *
     * The result is exact for strings, and for arrays of up to MAX_ELEMENTS elements without objects or references.
     * An object counts with all its properties.
     */
    final class ValueSize
    {
        const MAX_ELEMENTS = 20000;
        const MAX_DEPTH = 64;
        const MAX_BYTES = (1 << 31) - 1;

        /** @var int */
        private static $elementsLeft;
        /** @var bool */
        private static $tooDeep;
        /** @var array<int|string, true> */
        private static $seenObjects;

        public static function of($value): int
        {
            if (!is_array($value) && !is_object($value)) {
                return is_string($value) ? strlen($value) : 0;
            }
            self::$elementsLeft = self::MAX_ELEMENTS;
            self::$tooDeep = false;
            $bytes = self::serialized($value, 0);
            self::$seenObjects = [];
            return (int) min($bytes, self::MAX_BYTES);
        }

        private static function serialized($value, int $depth): float
        {
            if (is_string($value)) {
                return strlen('s::"";') + strlen((string) strlen($value)) + strlen($value);
            }
            if (is_int($value)) {
                return strlen("i:$value;");
            }
            if (is_array($value)) {
                return strlen('a') + self::elements($value, $depth);
            }
            if (is_object($value)) {
                return self::instance($value, $depth);
            }
            return strlen(serialize($value)); // null, a boolean, a float or a resource
        }

        private static function instance($object, int $depth): float
        {
            $id = PHP_VERSION_ID >= 70200 ? spl_object_id($object) : spl_object_hash($object);
            if (isset(self::$seenObjects[$id])) {
                return strlen('r:10;');
            }
            self::$seenObjects[$id] = true;
            // Casting one of PHP's own collections copies all that it holds.
            $canCast = Guard::hasMemory($object instanceof \Traversable ? 3 * memory_get_usage() : 0);
            return self::serialized(get_class($object), $depth) - 1 + self::elements($canCast ? (array) $object : [], $depth);
        }

        /** Of a very large array it measures the start, and takes the rest to be alike. */
        private static function elements(array $array, int $depth): float
        {
            // Only an array that holds a reference to itself is likely to be this deep.
            self::$tooDeep = self::$tooDeep || $depth > self::MAX_DEPTH;
            $bytes = 0;
            $measured = 0;
            foreach ($array as $key => $element) {
                if (self::$tooDeep || self::$elementsLeft-- <= 0 && $measured > 0) {
                    break;
                }
                $bytes += self::serialized($key, $depth) + self::serialized($element, $depth + 1);
                $measured++;
            }
            if ($measured > 0 && $measured < count($array) && !self::$tooDeep) {
                $bytes *= count($array) / $measured;
            }
            return strlen('::{}') + strlen((string) count($array)) + $bytes;
        }
    }
}
