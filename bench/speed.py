"""Measures the time and peak memory of clonecfg, with and without a cache, and of other detectors.

Times are also compared with the parse floor: the time it takes only to parse the same files.
"""

import argparse
import shutil
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

from parts import corpus
from parts.languages import PYTHON_AND_RUST, title
from parts.programs import scanner, toolbox
from parts.programs.measure import Cost, measure, typical
from parts.programs.process import Command
from parts.script import exit_with, note, positive

# accuracy.py also passes `--max-gap-lines`. It is left out here, so the gap search is not timed.
JSCPD_ALL_MODES = ("--ignore-identifiers", "--ignore-literals", "--similarity")
# Where jscpd's name for a language is not the same as clonecfg's.
JSCPD_FORMATS = {
    "typescript": "typescript,tsx,javascript,jsx",
    "c": "c,c-header",
    "cpp": "cpp,cpp-header,c-header",
}
SMALL_PROJECT_LINES = 50_000
FLOOR, COLD = "Parse floor", "clonecfg, cold"


def peers(language: str, reports: Path) -> dict[str, Command]:
    formats = JSCPD_FORMATS.get(language, language)
    jscpd: list[str | Path] = [toolbox.pip_program("jscpd"), ".", "--format", formats]
    jscpd += ["--reporters", "json", "--output", reports]
    commands: dict[str, Command] = {
        "jscpd, default": jscpd,
        "jscpd, all modes": [*jscpd, *JSCPD_ALL_MODES],
    }
    if language == "python":
        commands["arid (exact lines only)"] = [toolbox.pip_program("arid"), "."]
    elif language == "rust":
        commands["cargo-dupes"] = [toolbox.cargo_program("cargo-dupes"), "--path", ".", "report"]
    return commands


def cold(scan: Command, project: Path) -> Cost:
    """A first scan, which also fills the cache."""
    shutil.rmtree(project / ".clonecfg-cache", ignore_errors=True)
    return measure(scan, project)


def warm(scan: Command, project: Path, edited: Path) -> Cost:
    """A scan after an edit to one file."""
    edited.write_bytes(b"\n" + edited.read_bytes())
    return measure(scan, project)


def copy_project(source: Path, project: Path, language: str, lines: float) -> Path:
    """Copies source files up to a number of lines, and returns a large one to edit later."""
    copied, _ = corpus.copy_lines(corpus.source_files(source, language), source, project, lines)
    scanner.mark_root(project)
    return sorted(copied, key=lambda path: path.stat().st_size)[len(copied) * 9 // 10]


def compare(options: argparse.Namespace, language: str, scratch: Path) -> dict[str, Cost]:
    binary = toolbox.clonecfg(options.binary)
    floor = options.floor.resolve() if options.floor else toolbox.build("--example", "floor")
    source = corpus.fetch(options.corpus, language)
    whole, small = scratch / "whole", scratch / "small"
    edited = copy_project(source, whole, language, float("inf"))
    edited_in_small = copy_project(source, small, language, SMALL_PROJECT_LINES)
    scan: Command = [binary, "scan", "--format", "json"]
    measure(scan, small)
    runs: dict[str, Callable[[], Cost]] = {
        FLOOR: partial(measure, [floor, "."], whole),
        COLD: partial(cold, scan, whole),
        "clonecfg, warm after one edit": partial(warm, scan, whole, edited),
        "clonecfg, `--no-cache`": partial(measure, [*scan, "--no-cache"], whole),
        "clonecfg, warm, on 50,000 lines": partial(warm, scan, small, edited_in_small),
    }
    if language in PYTHON_AND_RUST:
        runs["clonecfg, `match`"] = partial(measure, [binary, "match"], whole)
    if not options.no_peers:
        commands = peers(language, scratch / "reports")
        runs |= {name: partial(measure, command, whole) for name, command in commands.items()}
    # Each round runs every program once, so that a temporary slowdown affects them all alike.
    rounds = []
    for number in range(options.rounds):
        note(f"{language}: round {number + 1} of {options.rounds}")
        rounds.append({name: run() for name, run in runs.items()})
    return {name: typical(costs[name] for costs in rounds) for name in runs}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    corpus.add_options(parser)
    toolbox.add_binary_option(parser)
    parser.add_argument(
        "--floor", type=Path, metavar="PATH", help="a build of floor.rs (default: build it)"
    )
    parser.add_argument("--rounds", type=positive, default=3, help="runs of each (default: 3)")
    parser.add_argument("--no-peers", action="store_true", help="measure only clonecfg")
    options = parser.parse_args()
    for language in corpus.languages(options):
        with tempfile.TemporaryDirectory() as scratch:
            costs = compare(options, language, Path(scratch))
        print(f"## {title(language)}\n")
        print("| | Time | Of the floor | Of a cold scan | Peak memory |")
        print("| --- | ---: | ---: | ---: | ---: |")
        for name, cost in costs.items():
            ratios = (f"{cost.seconds / costs[base].seconds:.2f}" for base in (FLOOR, COLD))
            cells = [name, f"{cost.seconds:.3f} s", *ratios, f"{cost.megabytes:.0f} MB"]
            print(f"| {' | '.join(cells)} |")
        print()
    return 0


if __name__ == "__main__":
    exit_with(main)
