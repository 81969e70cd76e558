<?php
// Compiles one file without running it, and prints by how much the interned strings grew.

set_error_handler(function (): bool {
    return true;
});
$interned = function (): int {
    return opcache_get_status(false)['interned_strings_usage']['used_memory'] ?? 0;
};
$before = $interned();
opcache_compile_file($_SERVER['APCTUNE_FILE']);
header('Interned-Bytes: ' . ($interned() - $before));
