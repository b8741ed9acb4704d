"""Checks that each trace of a generated function `f` is a walk in its graph, in any language."""

import argparse
import json
import random
import re
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

RUNS_PER_PROGRAM = 25
OTHER_OUTCOME = {"true": "false", "item": "done", "match": "no_match"}
OTHER_OUTCOME |= {no: yes for yes, no in OTHER_OUTCOME.items()}


class Step(NamedTuple):
    """A number for the statement or test that ran, and the label of the edge that must follow."""

    site: int
    label: str | None


class Program(NamedTuple):
    seed: int
    source: str
    traces: list[list[Step]]


# The sites in one block of a drawing, in order.
Sites = Callable[[dict[str, Any]], list[int]]


class Language(NamedTuple):
    extension: str
    # The kinds of edge that the programs must depend on.
    labels: list[str]
    programs: Callable[[range], Iterable[Program]]
    sites: Sites


# A block, and how many of its probes have been called.
Position = tuple[int, int]


class Graph:
    """The output of `clonecfg cfg`, as an automaton over steps."""

    def __init__(self, drawing: dict[str, Any], sites: Sites, without: str | None = None) -> None:
        self.entry: int = drawing["entry"]
        self.exit: int = drawing["exit"]
        self.sites: dict[int, list[int]] = {}
        self.edges: dict[int, list[tuple[str, int]]] = {}
        for block in drawing["blocks"]:
            self.sites[block["id"]] = sites(block)
            edges = [(edge["label"], edge["to"]) for edge in block["edges"]]
            self.edges[block["id"]] = [edge for edge in edges if edge[0] != without]

    def settle(self, starts: Iterable[Position]) -> set[Position]:
        """Where control can get to without a call, and so without an exception."""
        reached, pending = set[Position](), list(starts)
        while pending:
            block, done = position = pending.pop()
            if position not in reached and done == len(self.sites[block]):
                edges = self.edges[block]
                pending += [(to, 0) for label, to in edges if label not in ("exception", "unseen")]
            reached.add(position)
        return reached

    def advance(self, position: Position, step: Step) -> list[Position]:
        block, done = position
        if self.sites[block][done : done + 1] != [step.site]:
            return []
        if step.label is None:
            return [(block, done + 1)]
        is_last = done + 1 == len(self.sites[block])
        targets = [(to, 0) for label, to in self.edges[block] if is_last and label == step.label]
        # An exception that nothing in the function deals with has no edge.
        return targets or ([(self.exit, 0)] if step.label == "exception" else [])

    def complaint(self, steps: list[Step]) -> str | None:
        positions = self.settle([(self.entry, 0)])
        for index, step in enumerate(steps):
            positions = self.settle(to for at in positions for to in self.advance(at, step))
            if not positions:
                return f"no walk has the last of these steps: {steps[: index + 1]}"
        return None if (self.exit, 0) in positions else f"no walk ends after: {steps}"


def draw(binary: str, source: str, extension: str) -> dict[str, Any]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"program.{extension}")
        path.write_text(source, encoding="utf-8")
        command = [binary, "cfg", f"{path}::f", "--format", "json"]
        drawing: dict[str, Any] = json.loads(subprocess.check_output(command))
        return drawing


def traced(command: list[str | Path], sources: dict[int, str]) -> Iterator[Program]:
    """Lets a command run the program of each seed. It reads jobs, and prints their traces."""
    jobs = [{"seed": seed, "source": sources[seed], "runs": RUNS_PER_PROGRAM} for seed in sources]
    results = json.loads(subprocess.check_output(command, input=json.dumps(jobs), text=True))
    for seed, traces in zip(sources, results, strict=True):
        yield Program(seed, sources[seed], [[Step(*step) for step in trace] for trace in traces])


def sites_by(pattern: re.Pattern[str]) -> Sites:
    """Takes a site from each statement or terminator in whose text the pattern finds a number."""

    def sites(block: dict[str, Any]) -> list[int]:
        texts = (item["text"] for item in [*block["statements"], block["terminator"]])
        # Bindings call nothing.
        found = (pattern.search(text) for text in texts if not text.startswith("bind "))
        return [int(site[1]) for site in found if site]

    return sites


def forgeries(steps: list[Step], chooser: random.Random) -> Iterator[tuple[str, list[Step]]]:
    """Copies of a trace with one fault each, and the names of the faults."""
    if len(steps) < 2:
        return
    index = chooser.randrange(len(steps) - 1)
    before, (step, following, *after) = steps[:index], steps[index:]
    yield "a step left out", [*before, following, *after]
    yield "a step taken twice", [*before, step, step, following, *after]
    yield "two steps swapped", [*before, following, step, *after]
    if step.label in OTHER_OUTCOME:
        other = Step(step.site, OTHER_OUTCOME[step.label])
        yield "a test's other outcome", [*before, other, following, *after]


def main(language: Language) -> None:
    parser = argparse.ArgumentParser(description="Check the CFG against the interpreter.")
    parser.add_argument("binary", help="the clonecfg to check")
    parser.add_argument("--programs", type=int, default=200)
    parser.add_argument("--seed", type=int, default=0, help="that of the first program")
    arguments = parser.parse_args()

    # The check proves little unless it notices wrong traces, and the loss of each kind of edge.
    forged, rejected = Counter[str](), Counter[str]()
    unnoticed, steps = set(language.labels), 0
    seeds = range(arguments.seed, arguments.seed + arguments.programs)
    for seed, source, traces in language.programs(seeds):
        drawing = draw(arguments.binary, source, language.extension)
        graph = Graph(drawing, language.sites)
        for complaint in filter(None, map(graph.complaint, traces)):
            numbered = (f"{number:4} {line}" for number, line in enumerate(source.splitlines(), 1))
            sys.exit("\n".join([*numbered, f"seed {seed}: {complaint}"]))
        for fault, forgery in forgeries(max(traces, key=len), random.Random(seed)):
            forged[fault] += 1
            rejected[fault] += graph.complaint(forgery) is not None
        damaged = {lost: Graph(drawing, language.sites, lost) for lost in unnoticed}
        unnoticed -= {lost for lost in damaged if any(map(damaged[lost].complaint, traces))}
        steps += sum(map(len, traces))
    if unnoticed:
        sys.exit(f"graphs also pass without their edges labelled {', '.join(sorted(unnoticed))}")
    print(f"{steps} steps of {arguments.programs} programs are walks in their graphs")
    for fault, count in forged.items():
        verdict = f"rejected {rejected[fault]} of {count} traces with {fault}"
        # Not all: a forgery can be a real walk, as when both branches of a test are empty.
        if rejected[fault] < 0.75 * count:
            sys.exit(f"only {verdict}")
        print(verdict)
