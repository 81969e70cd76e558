<?php
// The application has replaced the stream wrapper for plain files.

namespace App;

class Files
{
    public $context;

    public function __call(string $name, array $arguments): bool
    {
        echo "wrapper: $name\n";
        return false;
    }
}

stream_wrapper_unregister('file');
stream_wrapper_register('file', Files::class);
for ($i = 0; $i < 500; $i++) {
    apcu_store("key $i", $i);
}
echo 'page ok';
