<?php
// Each magic method and autoloader says when it runs.

namespace App;

spl_autoload_register(function (string $name) {
    echo "autoload $name\n";
});

class Connection
{
    public $state = 'open';

    public function __sleep(): array
    {
        echo "sleep\n";
        $this->state = 'closed';
        return [];
    }

    public function __wakeup()
    {
        echo "wakeup\n";
    }

    public function __toString(): string
    {
        echo "to string\n";
        return 'connection';
    }

    public function __debugInfo(): array
    {
        echo "debug info\n";
        return [];
    }

    public function __destruct()
    {
        echo "destruct\n";
    }
}

class Modern implements \IteratorAggregate
{
    public function __serialize(): array
    {
        echo "serialize\n";
        return [];
    }

    public function __unserialize(array $data)
    {
        echo "unserialize\n";
    }

    public function getIterator(): \Iterator
    {
        echo "iterate\n";
        yield 1;
    }
}

apcu_store('connection', new Connection());
echo apcu_fetch('connection')->state, "\n";
apcu_store(['nested' => [[new Connection(), new \ArrayObject([new Connection()])]]]);
echo count(apcu_fetch(['nested', 'absent'])), "\n";
echo apcu_fetch(new Connection())->state, "\n";
apcu_add("modern", new Modern());
echo get_class(apcu_fetch("modern")), "\n";
echo "end\n";
