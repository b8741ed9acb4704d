<?php
declare(strict_types=1);

namespace Shop;

use Shop\Money\{Rate, Tax as Levy};

#[Entity(table: 'orders')]
final class Order extends Record {
    use Priced { total as protected sum; }

    const LIST = ['a', 'b'];

    public string $label {
        get => ucfirst($this->label);
        set { $this->label = trim($value); }
    }

    public function __construct(readonly int $id, private ?Rate $rate = new Rate(1)) {}

    public function strings($name, $row) {
        $query = <<<SQL
            select * from {$this->table('a')}
              where id = $row[id] and name = '$row->name' -- ${name}
            SQL;
        $plain = <<<'TEXT'
            it's $plain
            TEXT;
        return `ls $name` . "$query\n" . 'it\'s' . $plain;
    }

    public function closures($rows, &$seen, ...$rest) {
        $total = 0;
        $factor = static::$factor;
        $add = function ($row) use (&$total, $factor) {
            $total += $row * $factor;
        };
        $seen = array_map(fn($row) => $add($row) <=> $factor, $rows);
        return new class($rest) implements \Countable {
            public function count(): int { return 0; }
        };
    }

    public static function variables($line) {
        global $config;
        static $calls = 0;
        $calls++;
        PREG_MATCH($config['pattern'], $line, $parts);
        list('year' => $year, 'day' => $day) = $parts;
        $alias = &$parts[0];
        $parts[] = (integer) $$line;
        unset($parts['year'], $day);
        return isset($alias) ? compact('year', 'line') : self::variables(line: $line);
    }

    public function chains($order, $method) {
        $order->notes ??= [];
        $clean = $order?->customer?->name() |> \trim(...) |> $method;
        @$order->$method(...$order->{'a b'});
        echo $clean, $order instanceof self, Levy::class;
        return clone $order or die('no order');
    }
}
