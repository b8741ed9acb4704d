"""Checks the CFG against Python: `trace.py CLONECFG [--programs N] [--seed N]`.

Each statement and test of a generated program makes exactly one call to a probe, which decides
at random what happens. `sys.settrace` gives the line and the outcome of each such call, and the
graph must have a walk from entry to exit with just those lines and, after each, that edge.

Calls are traced rather than line events, because the compiler also charges its own bookkeeping
to lines, differently in each version, and because one line may hold several tests.
"""

from __future__ import annotations

import contextlib
import random
import sys
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from types import FrameType
from typing import Any

import walks
from walks import RUNS_PER_PROGRAM, Program, Step

ERRORS = (KeyError, ValueError, OSError)
LABELS = "next true false item done match no_match break continue return raise exception suppressed"


@dataclass(frozen=True)
class Place:
    """What the syntax allows where a statement is put."""

    depth: int = 4
    in_loop: bool = False
    may_return: bool = True


class Generator:
    """Writes one function, `f`."""

    def __init__(self, seed: int) -> None:
        self.random = random.Random(seed)

    def program(self) -> str:
        return "\n".join(self.clause("def f()", Place())) + "\n"

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def clause(self, header: str, place: Place) -> Iterator[str]:
        yield f"{header}:"
        inner = replace(place, depth=place.depth - 1)
        compounds = (self.branches, self.loop, self.attempt, self.attempt, self.managed, self.match)
        for remaining in reversed(range(self.random.randint(1, 3))):
            if place.depth > 0 and self.chance(0.2 + 0.15 * place.depth):
                yield from indented(self.random.choice(compounds)(inner))
            else:
                yield from indented([self.simple(place, is_last=remaining == 0)])

    def simple(self, place: Place, is_last: bool) -> str:
        if is_last and self.chance(0.4):
            exits = ["raise error()"]
            exits += ["return", "return step()"] if place.may_return else []
            exits += ["break", "continue"] * 2 if place.in_loop else []
            return self.random.choice(exits)
        choice = f"value = step() if {self.condition()} else step()"
        return self.random.choice(["step()", "value = step()", "assert holds()", "pass", choice])

    def condition(self, depth: int = 2) -> str:
        if depth == 0 or self.chance(0.6):
            return "check()"
        left, right = self.condition(depth - 1), self.condition(depth - 1)
        return self.random.choice(
            [f"(not {left})", f"({left} and {right})", f"({left} or {right})"]
        )

    def branches(self, place: Place) -> Iterator[str]:
        for keyword in ["if"] + ["elif"] * self.random.randint(0, 2):
            yield from self.clause(f"{keyword} {self.condition()}", place)
        if self.chance(0.5):
            yield from self.clause("else", place)

    def loop(self, place: Place) -> Iterator[str]:
        header = self.random.choice(
            ["for item in items()", f"while {self.condition(1)}", "while True"]
        )
        first, *body = self.clause(header, replace(place, in_loop=True))
        yield first
        if header == "while True":
            yield from indented(["if check():", "    break"])
        yield from body
        if self.chance(0.5):
            yield from self.clause("else", place)

    def attempt(self, place: Place) -> Iterator[str]:
        yield from self.clause("try", place)
        handlers, is_group = self.random.randint(0, 3), self.chance(0.3)
        for remaining in reversed(range(handlers)):
            target = self.random.choice(["", " as problem"])
            if is_group:
                yield from self.clause(f"except* kind(){target}", Place(place.depth, False, False))
            elif remaining == 0 and self.chance(0.3):
                yield from self.clause("except", place)
            else:
                yield from self.clause(f"except kind(){target}", place)
        if handlers and self.chance(0.4):
            yield from self.clause("else", place)
        if not handlers or self.chance(0.4):
            yield from self.clause("finally", place)

    def managed(self, place: Place) -> Iterator[str]:
        managers = self.random.choice(["manager()", "manager() as held", "manager(), manager()"])
        yield from self.clause(f"with {managers}", place)

    def match(self, place: Place) -> Iterator[str]:
        yield "match subject():"
        for number in range(self.random.randint(1, 3)):
            guard = f" if {self.condition(1)}"
            cases = [f"{number}", f"{number} as bound", f"{number}{guard}", f"bound{guard}"]
            yield from indented(self.clause(f"case {self.random.choice(cases)}", place))
        if self.chance(0.5):
            yield from indented(self.clause("case _", place))


def indented(lines: Iterable[str]) -> Iterator[str]:
    return (f"    {line}" for line in lines)


class Probes:
    """All that a program calls. Each probe notes the label of the edge that must follow it."""

    def __init__(self, seed: int) -> None:
        self.random = random.Random(seed)
        self.label: str | None = None

    def decide(self, probability: float, yes: str | None, no: str | None) -> bool:
        happens = self.random.random() < probability
        self.label = yes if happens else no
        return happens

    def error(self) -> Exception:
        errors = [kind() for kind in self.random.sample(ERRORS, 2)]
        return ExceptionGroup("several", errors) if self.random.random() < 0.2 else errors[0]

    def step(self) -> None:
        if self.decide(0.08, "exception", None):
            raise self.error()

    def holds(self) -> bool:
        return self.decide(0.9, None, "exception")

    def check(self) -> bool:
        self.step()
        return self.decide(0.5, "true", "false")

    def kind(self) -> type[Exception]:
        return self.random.choice([*ERRORS, Exception])

    def items(self) -> Probes:
        self.step()
        return self

    subject = items

    def manager(self) -> Probes:
        return self

    def __iter__(self) -> Probes:
        return self

    def __next__(self) -> None:
        if self.decide(0.4, "done", "item"):
            raise StopIteration

    def __eq__(self, other: object) -> bool:
        return self.decide(0.4, "match", "no_match")

    def __enter__(self) -> None:
        self.step()

    def __exit__(self, kind: object, error: object, traceback: object) -> bool:
        if error is None:
            self.step()
            return False
        return self.decide(0.4, "suppressed", "raise")


def trace(program: Callable[[], None], probes: Probes) -> list[Step]:
    steps: list[Step] = []

    def on_return(frame: FrameType, event: str, _: object) -> Any:
        if event == "return" and frame.f_back:
            steps.append(Step(frame.f_back.f_lineno, probes.label))
        return on_return

    def on_call(frame: FrameType, _event: str, _: object) -> Any:
        # These two belong to the graph's `enter` and `iterate`, which other probes stand for.
        is_probe = frame.f_code.co_name not in ("manager", "__iter__")
        if is_probe and frame.f_back and frame.f_back.f_code is program.__code__:
            probes.label = None
            return on_return
        return None

    with contextlib.suppress(*ERRORS, ExceptionGroup, AssertionError):
        sys.settrace(on_call)
        try:
            program()
        finally:
            sys.settrace(None)
    return steps


def traces(source: str, seed: int) -> list[list[Step]]:
    probes = Probes(seed)
    names: dict[str, Any] = {name: getattr(probes, name) for name in dir(probes) if name[0] != "_"}
    exec(source, names)
    return [trace(names["f"], probes) for _ in range(RUNS_PER_PROGRAM)]


def programs(seeds: range) -> Iterator[Program]:
    for seed in seeds:
        source = Generator(seed).program()
        yield Program(seed, source, traces(source, seed))


def sites(block: dict[str, Any]) -> list[int]:
    # Bindings and the notes of a pending jump call nothing.
    calls = [item for item in block["statements"] if "()" in item["text"]]
    lines = [item["line"] for item in [*calls, block["terminator"]]]
    return [line for line in lines if line is not None]


if __name__ == "__main__":
    walks.main(walks.Language("py", LABELS.split(), programs, sites))
