"""Measures recall on clones injected into real code, and how many decoys are reported.

Prints a Markdown table for each language, with a column for clonecfg and for each other detector.
"""

import argparse
import tempfile
from pathlib import Path

from parts import corpus, scoring
from parts.injection.cases import Case, Injector, read_samples
from parts.injection.loading import load_language
from parts.injection.storage import keep_cases, write_cases
from parts.languages import PYTHON_AND_RUST
from parts.programs import toolbox
from parts.programs.detectors import Detector, detectors
from parts.script import TARGET, BenchError, exit_with, note, positive


def measure(cases: list[Case], detector: Detector) -> set[Case]:
    note(f"running {detector.title}")
    # A new folder outside the checkout, so that no ignore rule, setting or cache affects the tool.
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
    corpus.add_options(parser, PYTHON_AND_RUST)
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
        raise BenchError(f"none of the chosen tools reads {' or '.join(chosen)}")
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
