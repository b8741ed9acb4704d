"""Checks the CFG against node: `trace_javascript.py CLONECFG [--programs N] [--seed N]`.

Each statement and test of a generated program has its own number, its site, which it hands to a
probe of `probes.js`. The probe decides at random what happens, and notes the site and the outcome.
The graph must have a walk from entry to exit with just those sites and, after each, that edge.

    if (check(1) && check(2)) {       two tests, so two sites
      value = step(3) ?? more(3);     one statement, so one site
    }
"""

import itertools
import random
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import walks
from walks import Program

LABELS = "next true false item done match no_match break continue return raise exception"
# A probe's first argument, a field, or the variable of a loop that asks for its next item.
SITE = re.compile(r"(?:\w\(|\.field|^next .*item)(\d+)")


@dataclass(frozen=True)
class Place:
    """What the syntax allows where a statement is put."""

    depth: int = 4
    jumps: tuple[str, ...] = ()

    def allowing(self, *jumps: str) -> "Place":
        return replace(self, jumps=(*self.jumps, *jumps))


class Generator:
    """Writes one function, `f`."""

    def __init__(self, seed: int) -> None:
        self.random = random.Random(seed)
        self.numbers = itertools.count(1)

    def program(self) -> str:
        return "\n".join(self.block("function f(value)", Place())) + "\n"

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def site(self, *forms: str) -> str:
        """One of the forms, with a new number for each `#`."""
        return self.random.choice(forms).replace("#", str(next(self.numbers)))

    def block(self, header: str, place: Place, first: Iterable[str] = ()) -> Iterator[str]:
        yield f"{header} {{"
        yield from indented([*first, *self.statements(place)])
        yield "}"

    def statements(self, place: Place) -> Iterator[str]:
        inner = replace(place, depth=place.depth - 1)
        compounds = [self.branches, self.switch, self.labelled, *[self.loop, self.attempt] * 2]
        for remaining in reversed(range(self.random.randint(1, 3))):
            if place.depth > 0 and self.chance(0.2 + 0.15 * place.depth):
                yield from self.random.choice(compounds)(inner)
            elif remaining == 0 and self.chance(0.4):
                yield self.jump(place)
            elif self.chance(0.15):
                yield f"if ({self.condition(1)}) {self.jump(place)}"
            else:
                yield self.simple()

    def jump(self, place: Place) -> str:
        exits = [self.site("throw error(#)"), "return", f"return {self.value()}"]
        return f"{self.random.choice([*exits, *place.jumps * 2])};"

    def simple(self) -> str:
        if self.chance(0.05):
            return self.random.choice([";", "value = 0;"])
        return f"{self.site('', '', 'value = ', 'const local# = ')}{self.value()};"

    def value(self, depth: int = 2) -> str:
        if depth > 0 and self.chance(0.15):
            choice = f"{self.condition(1)} ? {self.value(depth - 1)} : {self.value(depth - 1)}"
            operator = self.random.choice(["&&", "||", "??"])
            return self.site(choice, choice, f"step(#, {choice})", f"step(#) {operator} ({choice})")
        if self.chance(0.6):
            return self.site("step(#)", "step(#)", "probes.field#")
        operators = ["step(#) && more(#)", "step(#) || more(#)", "step(#) ?? more(#)"]
        return self.site(*operators, "step(#)?.more(#)", "!step(#) || (more(#) && more(#))")

    def condition(self, depth: int = 2) -> str:
        if depth == 0 or self.chance(0.6):
            return self.site(*["check(#)"] * 6, "(check(#) ?? recheck(#))", "check(#)?.recheck(#)")
        left, right = self.condition(depth - 1), self.condition(depth - 1)
        choice = f"({left} ? {self.value(0)} : {self.value(0)})"
        return self.random.choice(
            [f"!{left}", f"({left} && {right})", f"({left} || {right})", choice]
        )

    def branches(self, place: Place) -> Iterator[str]:
        for keyword in ["if"] + ["else if"] * self.random.randint(0, 2):
            yield from self.block(f"{keyword} ({self.condition()})", place)
        if self.chance(0.5):
            yield from self.block("else", place)

    def labelled(self, place: Place) -> Iterator[str]:
        label = self.site("block#")
        place = place.allowing(f"break {label}")
        if self.chance(0.6):
            yield from self.block(f"{label}:", place)
        else:
            yield f"{label}:"
            yield from self.random.choice([self.branches, self.switch, self.attempt])(place)

    def loop(self, place: Place) -> Iterator[str]:
        place = place.allowing("break", "continue")
        for _ in range(self.random.choice([0, 0, 0, 1, 1, 1, 2])):
            label = self.site("loop#")
            place = place.allowing(f"break {label}", f"continue {label}")
            yield f"{label}:"
        test, start, update = self.condition(1), self.value(0), self.value(1)
        match self.random.randrange(7):
            case 0:
                yield from self.block(f"while ({test})", place)
            case 1:
                yield from self.block("do", place)
                yield f"while ({'false' if self.chance(0.2) else test});"
            case 2:
                yield from self.block(f"for (let at = {start}; {test}; at = {update})", place)
            case 3:
                yield from self.block(self.site("for (let at = 0; at < limit(#); at++)"), place)
            case 4 | 5:
                each, source = next(self.numbers), self.random.choice(["of items", "in keys"])
                header = self.site(f"for (const item{each} {source}(#, {each}))")
                yield from self.block(header, place)
            case _:
                header = self.random.choice(["while (true)", "for (;;)", f"for (;; {update})"])
                yield from self.block(header, place, [self.site("if (check(#)) break;")])

    def attempt(self, place: Place) -> Iterator[str]:
        yield from self.block("try", place)
        catches = self.chance(0.6)
        if catches:
            yield from self.block(self.random.choice(["catch", "catch (problem)"]), place)
        if not catches or self.chance(0.4):
            yield from self.block("finally", place)

    def switch(self, place: Place) -> Iterator[str]:
        runs = [
            self.site("case label(#):", "case label(#): case relabel(#):")
            for _ in range(self.random.randint(0, 3))
        ]
        if self.chance(0.7):
            runs.insert(self.random.randint(0, len(runs)), "default:")
        yield self.site("switch (subject(#)) {")
        for labels in runs:
            # Never empty, or two runs of labels would be one.
            body = [self.site("step(#);"), *self.statements(place.allowing("break"))]
            body += ["break;"] if self.chance(0.5) else []
            has_braces = self.chance(0.3)
            yield from indented([labels + " {" * has_braces, *indented(body), *["}"] * has_braces])
        yield "}"


def indented(lines: Iterable[str]) -> Iterator[str]:
    return (f"  {line}" for line in lines)


def programs(seeds: range) -> Iterator[Program]:
    sources = {seed: Generator(seed).program() for seed in seeds}
    return walks.traced(["node", Path(__file__).with_name("probes.js")], sources)


if __name__ == "__main__":
    walks.main(walks.Language("js", LABELS.split(), programs, walks.sites_by(SITE)))
