<?php

function branches($size, $unit) {
    if ($size < 0 and !$unit) {
        return null;
    } elseif ($size === 0) {
        report('empty');
    } else if (null !== $unit) {
        $size = $size > 9 ? 9 : $size;
    } else {
        $unit = lookup($size) ?? throw new RangeException("no unit for $size");
    }
    return $size . $unit;
}

function levels(array $rows) {
    foreach ($rows as $key => [$first, , $third]) {
        for ($i = 0; $i < $third; $i++) {
            switch ($first) {
                case 1:
                case Kind::ROUND:
                    continue 3;
                case 2;
                    continue;
                case 3:
                    report($key);
                default:
                    break 2;
            }
            do {
                $i += 2;
            } while (more($i));
        }
    }
}

function matches($code) {
    $label = match ($code) {
        200, 204 => 'fine',
        default => 'odd',
        limit($code) => throw new OverflowException(),
    };
    return match (true) {
        $code > 499 => strtoupper($label),
    };
}

function exceptions($path) {
    retry:
    try {
        $file = open($path);
        return read($file);
    } catch (Busy | \Net\Timeout $error) {
        goto retry;
    } catch (Missing) {
        $file = null;
    } finally {
        close($file);
    }
}

function template($rows) { ?>
    <ul>
    <?php foreach ($rows as $row): ?>
        <?php IF ($row->isHidden): continue; ELSEIF ($row->link): ?>
            <li><?= $row->link ?></li>
        <?php else: // It's plain. ?>
            <li>none</li>
        <?php endif ?>
    <?php endforeach; ?>
    </ul>
<?php }

function generator($rows) {
    while ($row = next($rows)):
        $answer = yield $row->id => $row;
        yield from $answer;
    endwhile;
}
