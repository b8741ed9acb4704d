"""Checks the CFG against Ruby: `trace_ruby.py CLONECFG [--programs N] [--seed N]`.

Each statement and test of a generated program has its own number, its site, which it hands to a
probe of `probes.rb`. The graph must have a walk from entry to exit with just those sites.

    value = step(1) || more(1) if check(2)       a test, and one statement
    twice(3) { return if coin }                  a block has no sites, but may end the method
"""

import itertools
import json
import random
import re
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import walks
from walks import RUNS_PER_PROGRAM, Program, Step

LABELS = "next true false item done match no_match break continue return raise exception goto"
# A probe's first argument, or the variable of a loop that asks for its next item.
SITE = re.compile(r"(?:\w\(|^next item)(\d+)")
# The share of the runs that may be left out. See probes.rb.
MOST_LOST = 0.1


@dataclass(frozen=True)
class Clause:
    """What Ruby allows among some statements."""

    depth: int = 4
    jumps: tuple[str, ...] = ("return",)
    # These go back, so they always get a condition.
    restarts: frozenset[str] = frozenset()
    # Ruby rejects a value that is sure to jump away.
    is_value: bool = False

    def in_loop(self) -> "Clause":
        jumps = (*self.jumps, "break", "next")
        return replace(self, jumps=jumps, restarts=self.restarts | {"redo"})


class Writer:
    """Writes `f`, as a method or a lambda, and `run`, which calls it."""

    def __init__(self, seed: int) -> None:
        self.dice = random.Random(seed)
        self.last_site = itertools.count(1)

    def pick(self, *forms: str) -> str:
        """One of the forms, with a new site for its `#`."""
        return self.dice.choice(forms).replace("#", str(next(self.last_site)))

    def happens(self, percent: int) -> bool:
        return self.dice.randrange(100) < percent

    def source(self) -> str:
        if self.happens(70):
            lines = ["def f(value)", *self.guarded(Clause()), "end", "def run = f(0)"]
        else:
            body = self.guarded(Clause().in_loop())
            lines = ["f = ->(value) do", *body, "end"]
            lines.append("define_method(:run) { instance_exec(0, &f) }")
        return "\n".join([*lines, ""])

    def body(self, clause: Clause) -> Iterator[str]:
        for _ in range(self.dice.randint(1, 3)):
            yield from (f"  {line}" for line in self.statement(clause))
        if not clause.is_value and self.happens(20):
            yield f"  {self.jump(clause)}"

    def statement(self, clause: Clause) -> Iterator[str]:
        inner = replace(clause, depth=clause.depth - 1)
        if clause.depth == 0 or not self.happens(15 + 12 * clause.depth):
            yield self.line(clause)
        elif self.happens(30):
            yield from self.loop(inner.in_loop())
        else:
            compound = self.dice.choice([self.branches, self.case, self.begin, self.begin])
            if self.happens(25):
                yield "value ="
                inner = replace(inner, is_value=True)
            yield from compound(inner)

    def line(self, clause: Clause) -> str:
        jump = self.dice.choice([self.jump(clause), *sorted(clause.restarts)])
        modifier = self.dice.choice(["if", "unless"])
        return self.dice.choice(
            [
                self.value(),
                self.value(),
                f"value = {self.value()}",
                f"value ||= {self.pick('(check(#) ? 1 : nil)')}",
                f"{jump} {modifier} {self.condition()}",
                f"{self.pick('step(#) and', 'step(#) or')} {jump}",
                f"{self.value()} rescue {self.value()}",
                f"{self.value()} {self.pick('while check(#)', 'until check(#)')}",
                self.pick("twice(#) { return if coin }", "twice(#) do break if coin end"),
                self.pick("value = twice(#) { [0].each { return 1 if coin } }"),
            ]
        )

    def jump(self, clause: Clause) -> str:
        keyword = self.dice.choice(["raise", *clause.jumps])
        if keyword == "raise":
            return self.pick("raise(error(#))")
        return f"{keyword}({self.value(1)})" if self.happens(30) else keyword

    def value(self, depth: int = 2) -> str:
        if depth > 0 and self.happens(20):
            either = f"({self.condition(1)} ? {self.value(depth - 1)} : {self.value(depth - 1)})"
            return self.pick(either, f"step(#, {either})", f"(step(#) || {either})")
        return self.pick("step(#)", "step(#)", "(step(#) && more(#))", "step(#)&.more(#)")

    def condition(self, depth: int = 2) -> str:
        if depth == 0 or self.happens(60):
            return self.pick("check(#)")
        form = self.dice.choice(["!{0}", "(not {0})", "({0} && {1})", "({0} or {1})"])
        return form.format(self.condition(depth - 1), self.condition(depth - 1))

    def ending(self, clause: Clause) -> Iterator[str]:
        if self.happens(50):
            yield from ["else", *self.body(clause)]
        yield "end"

    def branches(self, clause: Clause) -> Iterator[str]:
        for keyword in self.dice.choice([["unless"], ["if"], ["if", "elsif", "elsif"]]):
            yield from [f"{keyword} {self.condition()}", *self.body(clause)]
        yield from self.ending(clause)

    def case(self, clause: Clause) -> Iterator[str]:
        head, *arms = self.dice.choice(
            [
                ["case", "when check(#)"],
                ["case step(#)", "when label(#)", "when label(#), relabel(#)"],
                ["case step(#)", "in ^(label(#))", "in other if check(#)"],
            ]
        )
        yield self.pick(head)
        for _ in range(self.dice.randint(1, 3)):
            yield from [self.pick(*arms), *self.body(clause)]
        yield from self.ending(clause)

    def loop(self, clause: Clause) -> Iterator[str]:
        test = f"{self.dice.choice(['while', 'until'])} {self.condition(1)}"
        item = next(self.last_site)
        head, tail = self.dice.choice(
            [
                ([test], "end"),
                (["begin"], f"end {test}"),
                (["while true do", self.pick("  break if check(#)")], "end"),
                ([self.pick(f"for item{item} in items(#, {item})")], "end"),
            ]
        )
        # The body of a `for` is a block to Ruby, which no `retry` may leave.
        yield from [*head, *self.body(replace(clause, restarts=frozenset({"redo"}))), tail]

    def begin(self, clause: Clause) -> Iterator[str]:
        yield from ["begin", *self.guarded(clause), "end"]

    def guarded(self, clause: Clause) -> Iterator[str]:
        handlers = self.dice.choice([0, 1, 1, 2])
        has_ensure = self.happens(45)
        count = self.pick("ensured#")
        if has_ensure:
            yield f"  {count} = 0"
        no_retry = replace(clause, restarts=clause.restarts - {"retry"})
        # Ruby compiles a body with handlers apart, and no `retry` may leave it.
        yield from self.body(no_retry if handlers else clause)
        for _ in range(handlers):
            yield self.pick("rescue", "rescue => problem", "rescue kind(#)", "rescue kind(#) => e")
            yield from self.body(replace(clause, restarts=clause.restarts | {"retry"}))
        if handlers and self.happens(30):
            yield from ["else", *self.body(no_retry)]
        if has_ensure:
            yield from ["ensure", f"  @is_spoilt ||= ({count} += 1) > 1", *self.body(no_retry)]


def programs(seeds: range) -> Iterator[Program]:
    jobs = [{"seed": it, "source": Writer(it).source(), "runs": RUNS_PER_PROGRAM} for it in seeds]
    ruby = ["ruby", "-W0", str(Path(__file__).with_name("probes.rb"))]
    printed = subprocess.check_output(ruby, input=json.dumps(jobs), text=True)
    results = json.loads(printed)
    sound = [[trace for trace in traces or [] if trace is not None] for traces in results]
    lost = 1 - sum(map(len, sound)) / (len(jobs) * RUNS_PER_PROGRAM)
    print(f"{lost:.1%} of the runs meet a bug of Ruby's own, and are left out")
    if lost > MOST_LOST:
        sys.exit("that is too many")
    for seed, job, traces in zip(seeds, jobs, sound, strict=True):
        if traces:
            steps = [list(itertools.starmap(Step, trace)) for trace in traces]
            yield Program(seed, str(job["source"]), steps)


if __name__ == "__main__":
    walks.main(walks.Language("rb", LABELS.split(), programs, walks.sites_by(SITE)))
