"""Checks the CFG against PHP: `trace_php.py CLONECFG [--programs N] [--seed N]`.

It works as `trace_javascript.py` does, with the probes of `probes.php`. Each compound statement is
written with braces, with a colon and an `endif`, or around one bare statement. Keywords come in
any case, and HTML stands between the statements.
"""

import itertools
import random
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import walks
from walks import Program

LABELS = "next true false item done match no_match break continue return raise exception goto"
# A probe's first argument, a field, or the variable of a loop that asks for its next item.
SITE = re.compile(r"(?:\w\(|->field|^next .*item)(\d+)")


@dataclass(frozen=True)
class Place:
    """What the syntax allows where a statement is put."""

    depth: int = 4
    # How many loops and switches a jump may leave. None may leave a `finally`.
    levels: int = 0
    labels: tuple[str, ...] = ()

    def in_level(self) -> "Place":
        return replace(self, levels=self.levels + 1)


class Writer:
    """Writes one function, `f`."""

    def __init__(self, seed: int) -> None:
        self.random = random.Random(seed)
        self.numbers = itertools.count(1)

    def program(self) -> str:
        lines = ["<?php", *self.braced("function f($probe)", self.statements(Place()))]
        return "\n".join(lines) + "\n"

    def maybe(self, probability: float) -> bool:
        return self.random.random() < probability

    def numbered(self, *forms: str) -> str:
        """One of the forms, with a new number for each `#`."""
        return self.random.choice(forms).replace("#", str(next(self.numbers)))

    def word(self, keyword: str) -> str:
        return keyword.upper() if self.maybe(0.1) else keyword

    def braced(self, header: str, lines: Iterable[str]) -> list[str]:
        return [f"{header} {{", *(f"  {line}" for line in lines), "}"]

    def clauses(self, keyword: str, clauses: list[tuple[str, list[str]]]) -> Iterator[str]:
        """A statement's headers with their bodies, in one of the two syntaxes."""
        if self.maybe(0.6):
            for header, body in clauses:
                yield from self.braced(header, body)
            return
        for header, body in clauses:
            yield header.replace("else if", "elseif") + ":"
            # PHP would give the next `else` to an `if` that ends the body.
            yield from (f"  {line}" for line in [*body, *[";"] * (keyword == "if")])
        yield self.word(f"end{keyword}") + self.random.choice([";", " ?> <?php"])

    def statements(self, place: Place) -> list[str]:
        inner = replace(place, depth=place.depth - 1)
        kinds = [self.branches, self.switch, self.bare, self.skip, self.loop, self.attempt]
        weights = [1, 1, 1, 1, 2, 2]
        # For each statement, how likely it is to be a jump, if it is not compound.
        jumps = [0.0] * self.random.randint(0, 2) + [0.4]
        nesting = 0.2 + 0.15 * place.depth if place.depth > 0 else 0
        parts = (
            self.random.choices(kinds, weights)[0](inner)
            if self.maybe(nesting)
            else [self.single(place, chance)]
            for chance in jumps
        )
        return list(itertools.chain.from_iterable(parts))

    def single(self, place: Place, jumps: float) -> str:
        if self.maybe(jumps):
            return self.jump(place)
        if self.maybe(0.15):
            return f"if ({self.condition(1)}) {{ {self.jump(place)} }}"
        if self.maybe(0.1):
            return self.numbered(
                "?> <p>it's</p> <?= !step(#) ?> <?php", "echo !step(#) ?><br><?php"
            )
        return f"{self.numbered('', '', '$value = ', '$local# = ')}{self.value()};"

    def jump(self, place: Place) -> str:
        exits = [self.numbered("throw error(#)"), "return", f"return {self.value()}"]
        exits += [f"goto {label}" for label in place.labels]
        for count in range(1, place.levels + 1):
            written = "" if count == 1 and self.maybe(0.8) else f" {count}"
            exits += [self.word(keyword) + written for keyword in ("break", "continue")]
        return f"{self.random.choice(exits)};"

    def value(self, depth: int = 2) -> str:
        if depth > 0 and self.maybe(0.1):
            choice = f"({self.condition(1)} ? {self.value(depth - 1)} : {self.value(depth - 1)})"
            operator = self.random.choice(["&&", "or", "??", "?:"])
            return self.numbered(choice, f"step(#, {choice})", f"(step(#) {operator} {choice})")
        if depth > 0 and self.maybe(0.1):
            return self.match(depth - 1)
        if self.maybe(0.05):
            return f"({self.numbered('step(#)')} ?? throw {self.numbered('error(#)')})"
        if self.maybe(0.6):
            return self.numbered("step(#)", "STEP(#)", "\\step(#)", "$probe->field#")
        operators = [
            f"(step(#) {operator} more(#))" for operator in ("&&", "and", "||", "??", "?:")
        ]
        return self.numbered(*operators, "step(#)?->more(#)", "@step(#)")

    def match(self, depth: int) -> str:
        if self.maybe(0.3):
            subject, labels = "true", ["check(#)"]
        else:
            subject, labels = self.numbered("subject(#)"), ["label(#)", "label(#), relabel(#)"]
        tests = [self.numbered(*labels) for _ in range(self.random.randint(1, 3))]
        if self.maybe(0.7):
            tests.insert(self.random.randint(0, len(tests)), "default")
        arms = ", ".join(f"{test} => {self.value(depth)}" for test in tests)
        return f"{self.word('match')} ({subject}) {{ {arms} }}"

    def condition(self, depth: int = 2) -> str:
        if depth == 0 or self.maybe(0.6):
            return self.numbered("check(#)")
        left, right = self.condition(depth - 1), self.condition(depth - 1)
        operator = self.random.choice(["&&", "||", self.word("and"), self.word("or")])
        return f"!{left}" if self.maybe(0.3) else f"({left} {operator} {right})"

    def branches(self, place: Place) -> Iterator[str]:
        later = [
            self.random.choice(["else if", "elseif"]) for _ in range(self.random.randint(0, 2))
        ]
        headers = [f"{keyword} ({self.condition()})" for keyword in [self.word("if"), *later]]
        headers += [self.word("else")] * self.maybe(0.5)
        yield from self.clauses("if", [(header, self.statements(place)) for header in headers])

    def bare(self, place: Place) -> Iterator[str]:
        """Statements without braces, whose `else` belongs to the nearest `if`."""
        open_branches = 0
        for _ in range(self.random.randint(1, 3)):
            is_branch = self.maybe(0.75)
            open_branches += is_branch
            yield f"{'if' if is_branch else 'while'} ({self.condition(1)})"
        yield self.numbered("step(#);")
        for _ in range(self.random.randint(0, open_branches)):
            yield f"else {self.jump(place) if self.maybe(0.3) else self.numbered('step(#);')}"

    def skip(self, place: Place) -> Iterator[str]:
        """Statements with a label after them, and a way back to their start."""
        label = self.numbered("label#")
        yield f"before_{label}:"
        yield from self.statements(replace(place, labels=(*place.labels, label)))
        yield f"{label}:"
        tests = " && ".join(self.numbered("check(#)") for _ in range(2))
        yield f"if ({tests}) goto before_{label};"
        yield ";"

    def loop(self, place: Place) -> Iterator[str]:
        body, test = self.statements(place.in_level()), self.condition(1)
        each = next(self.numbers)
        target = self.random.choice([f"$item{each}", f"$key => $item{each}", f"[$item{each}]"])
        header = self.random.choice(
            [
                "do",
                f"while ({test})",
                f"for ($at = {self.value(0)}; {test}; $at = {self.value(1)})",
                self.numbered("for ($at# = 0; $at# < limit(#); $at#++)"),
                self.numbered(f"foreach (items(#, {each}) as {target})"),
                self.random.choice(["while (true)", "while (1)", "for (;;)"]),
            ]
        )
        if header == "do":
            yield from self.braced(header, body)
            yield f"while ({'false' if self.maybe(0.2) else test});"
            return
        if SITE.search(header) is None:
            body.insert(0, self.numbered("if (check(#)) { break; }"))
        yield from self.clauses(header.split()[0], [(header, body)])

    def attempt(self, place: Place) -> Iterator[str]:
        yield from self.braced("try", self.statements(place))
        caught = ["\\Slip $slip", "\\Thrown | \\UnhandledMatchError"]
        caught = self.random.choice([[], caught[:1], caught[1:], caught])
        for types in caught:
            yield from self.braced(f"{self.word('catch')} ({types})", self.statements(place))
        if not caught or self.maybe(0.4):
            yield from self.braced("finally", self.statements(Place(place.depth)))

    def switch(self, place: Place) -> Iterator[str]:
        forms = ["case label(#):", "case label(#);", "case label(#): case relabel(#):"]
        runs = [self.numbered(*forms) for _ in range(self.random.randint(0, 3))]
        if self.maybe(0.7):
            runs.insert(self.random.randint(0, len(runs)), "default:")
        cases = []
        for labels in runs:
            # Never empty, or two runs of labels would be one.
            cases += [labels, self.numbered("step(#);"), *self.statements(place.in_level())]
            cases += ["break;"] * self.maybe(0.5)
        yield from self.clauses("switch", [(self.numbered("switch (subject(#))"), cases)])


def programs(seeds: range) -> Iterator[Program]:
    sources = {seed: Writer(seed).program() for seed in seeds}
    return walks.traced(["php", "-n", Path(__file__).with_name("probes.php")], sources)


if __name__ == "__main__":
    walks.main(walks.Language("php", LABELS.split(), programs, walks.sites_by(SITE)))
