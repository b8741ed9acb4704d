"""Measures recall on clones injected into real code, and how many decoys are reported.

Prints a Markdown table for each language, with a column for clonecfg and for each peer.
"""

import argparse
import json
import shutil
import tempfile
from pathlib import Path

import corpus
import scanner
import scoring
import toolbox
from cases import Case, Injector, read_samples
from detectors import Detector, detectors
from functions import Language
from inject_python import Python
from process import TARGET, BenchError, exit_with, note, positive

INDEX = "cases.json"


def load_language(name: str) -> Language:
    if name == "python":
        return Python()
    # This module can only be imported once its parser is installed.
    toolbox.provide_rust_parser()
    from inject_rust import Rust

    return Rust()


def write_cases(cases: list[Case], folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    scanner.mark_root(folder)
    for side in (side for case in cases for side in (case.original, case.copy)):
        (folder / side.path).parent.mkdir(exist_ok=True)
        (folder / side.path).write_bytes(side.text)


def keep_cases(cases: list[Case], folder: Path) -> None:
    """Writes the cases with an index, in place of those of an earlier run."""
    if (folder / INDEX).is_file():
        shutil.rmtree(folder)
    elif folder.exists():
        raise BenchError(f"{folder} was not made by this script; move it or change --keep")
    index = [
        {
            "edit": case.edit.value,
            "origin": case.origin,
            "sides": [
                {"path": side.path, "start_line": side.lines[0], "end_line": side.lines[-1]}
                for side in (case.original, case.copy)
            ],
        }
        for case in cases
    ]
    folder.mkdir(parents=True)
    (folder / INDEX).write_text(json.dumps(index, indent=2) + "\n")
    write_cases(cases, folder)


def measure(cases: list[Case], detector: Detector) -> set[Case]:
    note(f"running {detector.title}")
    # A new folder outside the checkout, so that no ignore rule, setting or cache reaches the tool.
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch).resolve() / "cases"
        write_cases(cases, folder)
        return scoring.reported(cases, detector.find(folder))


def parse_options() -> argparse.Namespace:
    tools = list(detectors(Path()))

    def tool_list(text: str) -> list[str]:
        for name in text.split(","):
            if name not in tools:
                raise argparse.ArgumentTypeError(f"{name!r} is not one of {', '.join(tools)}")
        return list(dict.fromkeys(text.split(",")))

    parser = argparse.ArgumentParser(description=__doc__)
    corpus.add_options(parser)
    toolbox.add_binary_option(parser)
    parser.add_argument("--seed", type=int, default=1, help="decides the cases (default: 1)")
    parser.add_argument(
        "--cases", type=positive, default=50, metavar="N", help="cases for each edit (default: 50)"
    )
    parser.add_argument(
        "--tools",
        type=tool_list,
        default=tools,
        metavar="A,B",
        help=f"some of {', '.join(tools)} (default: all)",
    )
    parser.add_argument("--keep", type=Path, metavar="DIR", help="keep the cases in DIR/LANGUAGE")
    parser.add_argument(
        "--mistakes",
        action="store_true",
        help="list missed clones and reported decoys; without --keep, files go to target/cases",
    )
    return parser.parse_args()


def main() -> int:
    options = parse_options()
    binary = toolbox.clonecfg(options.binary) if "clonecfg" in options.tools else Path()
    known = detectors(binary)
    chosen = {
        name: [known[tool] for tool in options.tools if name in known[tool].languages]
        for name in corpus.languages(options)
    }
    if not any(chosen.values()):
        raise BenchError(f"none of the chosen tools reads {options.language}")
    keep = options.keep or (TARGET / "cases" if options.mistakes else None)

    for name, tools in chosen.items():
        if not tools:
            continue
        language = load_language(name)
        samples = list(read_samples(language, corpus.fetch(options.corpus, name)))
        note(f"drawing cases from {len(samples)} {name} functions")
        cases = Injector(language, samples, options.seed).cases(options.cases)
        if keep:
            keep_cases(cases, keep / name)
        outcome = {tool.title: measure(cases, tool) for tool in tools}
        print(f"## {name.capitalize()}, seed {options.seed}\n\n{scoring.table(cases, outcome)}\n")
        if options.mistakes and keep:
            for title, found in outcome.items():
                items = list(scoring.mistakes(cases, found, keep / name)) or ["None."]
                print(f"### Mistakes of {title}\n", *items, "", sep="\n")
    return 0


if __name__ == "__main__":
    exit_with(main)
