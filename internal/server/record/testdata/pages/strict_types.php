<?php
/* APCu refuses here what it converts in other files. */

declare(strict_types=1);

namespace App;

foreach ([5, '5', null, 1.0] as $ttl) {
    try {
        var_dump(apcu_store('k', 1, $ttl), apcu_entry('e', 'strlen', $ttl));
    } catch (\TypeError $error) {
        echo $error->getMessage(), "\n";
    }
}
