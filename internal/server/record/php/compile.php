<?php
// Compiles one file without running it, and prints by how much the interned strings and the used memory grew.

/** @return int[] */
function figures(): array
{
    $status = opcache_get_status(false);
    return [$status['interned_strings_usage']['used_memory'] ?? 0, $status['memory_usage']['used_memory']];
}

$before = figures();
opcache_compile_file($_SERVER['APCTUNE_FILE']);
$after = figures();
// The compiler may have printed a notice, so a mark starts the answer.
printf("\napctune-growth: %d %d\n", $after[0] - $before[0], $after[1] - $before[1]);
