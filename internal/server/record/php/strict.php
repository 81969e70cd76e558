<?php
// Part of the APCu wrapper of `apctune record`. It makes a call for a file that declares strict_types.

declare(strict_types=1);

return function (string $function, array $arguments) {
    return $function(...$arguments);
};
