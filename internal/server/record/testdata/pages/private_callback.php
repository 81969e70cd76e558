<?php
// Only the class itself may call these callbacks.

namespace App;

class Repository
{
    public function find(): array
    {
        return [apcu_entry('object', [$this, 'load']), self::findStatic()];
    }

    private static function findStatic(): string
    {
        return apcu_entry('static', [self::class, 'loadStatic'], 5);
    }

    private function load(string $key): string
    {
        return "loaded $key";
    }

    protected static function loadStatic(string $key): string
    {
        return "loaded $key";
    }
}

echo json_encode((new Repository())->find());
