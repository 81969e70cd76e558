<?php

namespace Apctune;

if (!class_exists(Caller::class, false)) {
    /** Calls a function as the application's code would have: from its class, and under its strict_types. */
    final class Caller
    {
        /** @var array<string, bool> by file */
        private static $isStrict = [];

        public static function call(string $function, array $arguments)
        {
            // The frames are this method, ApcuCall::forward, the wrapper's function, and whatever called that.
            $frames = function_exists('debug_backtrace') ? debug_backtrace(DEBUG_BACKTRACE_PROVIDE_OBJECT | DEBUG_BACKTRACE_IGNORE_ARGS, 4) : [];
            $file = $frames[2]['file'] ?? '';
            if (!isset(self::$isStrict[$file])) {
                self::$isStrict[$file] = false;
                if (Guard::hasFunctions([])) {
                    Guard::quietly(self::class . '::readDeclaration', [$file]);
                }
            }
            $call = self::$isStrict[$file] ? require __DIR__ . '/strict.php' : self::weakCall();
            if ($file !== '' && isset($frames[3]['class'])) {
                $call = \Closure::bind($call, $frames[3]['object'] ?? null, $frames[3]['class']);
            }
            return $call($function, $arguments);
        }

        public static function readDeclaration(string $file)
        {
            $source = strpos($file, '://') === false ? (string) file_get_contents($file, false, null, 0, 16 << 10) : '';
            $code = ltrim((string) substr($source, (int) stripos($source, '<?php') + strlen('<?php')));
            while ($code !== '' && ($code[0] === '/' || $code[0] === '#')) {
                $afterComment = explode(strpos($code, '/*') === 0 ? '*/' : "\n", $code, 2)[1] ?? '';
                $code = ltrim($afterComment);
            }
            $statement = str_replace([' ', "\t", "\r", "\n"], '', substr($code, 0, 100));
            self::$isStrict[$file] = stripos($statement, 'declare(strict_types=1') === 0 && is_readable(__DIR__ . '/strict.php');
        }

        private static function weakCall(): \Closure
        {
            return function (string $function, array $arguments) {
                return $function(...$arguments);
            };
        }
    }
}
