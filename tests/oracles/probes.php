<?php
// Runs the programs of trace_php.py: jobs on standard input, their traces on standard output.
declare(strict_types=1);

/** What a program throws. Any other error is a fault of the generator, or of this file. */
class Thrown extends Exception {}
final class Slip extends Thrown {}

/** The subject of every switch and match. */
const SUBJECT = 'subject';

/** What `step` gives, and the notes of the run at hand. */
final class Probe
{
    /** @var list<array{int, ?string}> Each site, with the label of the edge that must follow. */
    public static array $steps = [];

    public function __get(string $name): ?Probe
    {
        return step((int) substr($name, strlen('field')));
    }

    public function more(int $site): ?Probe
    {
        return more($site);
    }
}

function chance(float $probability): bool
{
    return mt_rand() / mt_getrandmax() < $probability;
}

function decide(int $site, float $probability, ?string $yes, ?string $no): bool
{
    $happens = chance($probability);
    Probe::$steps[] = [$site, $happens ? $yes : $no];
    return $happens;
}

/** The outcome of a later operand of a site replaces that of the earlier one. */
function forget(int $site): int
{
    if ((end(Probe::$steps)[0] ?? null) === $site) {
        array_pop(Probe::$steps);
    }
    return $site;
}

function thrown(): Thrown
{
    return chance(0.5) ? new Slip() : new Thrown();
}

/** Gives null or an object, so that `&&`, `||`, `??`, `?:` and `?->` go both ways. */
function step(int $site, mixed ...$values): ?Probe
{
    if (decide($site, 0.06, 'exception', null)) {
        throw thrown();
    }
    return chance(0.5) ? new Probe() : null;
}

function more(int $site): ?Probe
{
    return step(forget($site));
}

function check(int $site): bool
{
    step($site);
    return decide(forget($site), 0.5, 'true', 'false');
}

function limit(int $site): float
{
    return check($site) ? INF : 0;
}

function error(int $site): Thrown
{
    Probe::$steps[] = [$site, null];
    return thrown();
}

function subject(int $site): string
{
    step($site);
    return SUBJECT;
}

function label(int $site): string
{
    return decide($site, 0.3, 'match', 'no_match') ? SUBJECT : 'other';
}

function relabel(int $site): string
{
    return label(forget($site));
}

function items(int $site, int $each): Generator
{
    step($site);
    return (function () use ($each): Generator {
        while (!decide($each, 0.4, 'done', 'item')) {
            yield [null];
        }
    })();
}

/**
 * @param array{seed: int, source: string, runs: int} $job
 * @return list<list<array{int, ?string}>>
 */
function traces(array $job): array
{
    mt_srand($job['seed']);
    // Each program has a function of the same name.
    eval("namespace Program{$job['seed']}; ?>{$job['source']}");
    $traces = [];
    for ($run = 0; $run < $job['runs']; $run++) {
        Probe::$steps = [];
        ob_start();
        try {
            $result = "Program{$job['seed']}\\f"(new Probe());
            if ($result instanceof Generator) {
                iterator_count($result);
            }
        } catch (Thrown | UnhandledMatchError) {
        }
        ob_end_clean();
        $traces[] = Probe::$steps;
    }
    return $traces;
}

// PHP warns of a `continue` that only leaves a switch.
error_reporting(E_ALL & ~E_COMPILE_WARNING & ~E_WARNING & ~E_DEPRECATED);
echo json_encode(array_map(traces(...), json_decode(stream_get_contents(STDIN), true)));
