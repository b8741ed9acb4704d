"""Measures recall on duplication that maintainers removed, for clonecfg and for jscpd."""

import argparse
import shutil
import tempfile
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from parts import corpus
from parts.languages import LANGUAGES, title
from parts.merged_cases import MergedCase, add_options, fetch, read_cases
from parts.programs import toolbox
from parts.programs.detectors import Detector, clonecfg_at, detectors
from parts.script import BenchError, exit_with, note

BANDS = {"Up to 5 lines": range(6), "6 to 10": range(6, 11), "Over 10": range(11, 10**9)}


def is_found(detector: Detector, folders: dict[MergedCase, Path], case: MergedCase) -> bool:
    # A new folder outside the checkout, so that no ignore rule, setting or cache affects the tool.
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch).resolve() / "case"
        shutil.copytree(folders[case], folder)
        return any(case.is_found_by(group) for group in detector.find(folder))


def cell(cases: list[MergedCase], found: set[MergedCase]) -> str:
    count = sum(case in found for case in cases)
    return f"{count / len(cases):.0%} ({count} of {len(cases)})" if cases else "-"


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    toolbox.add_binary_option(parser)
    corpus.add_language_option(parser, LANGUAGES)
    add_options(parser)
    parser.add_argument("--no-peers", action="store_true", help="measure only clonecfg")
    parser.add_argument("--misses", action="store_true", help="list the cases that clonecfg misses")
    return parser.parse_args()


def main() -> int:
    options = parse_options()
    languages = corpus.languages(options)
    cases = [
        case
        for case in read_cases(options.cases)
        if case.language in languages and options.part in (case.part, "all")
    ]
    if not cases:
        raise BenchError(f"{options.cases} has no {options.part} case; try --part all")
    folders = {case: fetch(case, options.files, options.host) for case in cases}
    binary = toolbox.clonecfg(options.binary)
    known = detectors(binary)
    tools = [known["clonecfg"], clonecfg_at(binary, "high"), clonecfg_at(binary, "low")]
    if not options.no_peers:
        toolbox.pip_program("jscpd")
        tools += [known["jscpd-all"], known["jscpd"]]
    found = {}
    for tool in tools:
        note(f"running {tool.title}")
        with ThreadPoolExecutor(2) as pool:
            verdicts = pool.map(partial(is_found, tool, folders), cases)
        found[tool.title] = {case for case, verdict in zip(cases, verdicts, strict=True) if verdict}

    rows = [["Language", "Tool", *BANDS, "All"], ["---", "---", *["---:"] * (len(BANDS) + 1)]]
    for language in languages:
        own = [case for case in cases if case.language == language]
        bands = [[case for case in own if case.length in band] for band in BANDS.values()]
        for name, hits in found.items():
            rows.append([title(language), name, *(cell(b, hits) for b in [*bands, own])])
    print(*(f"| {' | '.join(cells)} |" for cells in rows), sep="\n")
    for case in cases:
        if options.misses and case not in found["clonecfg"]:
            print(case.folder, *(f"{c.path}:{c.lines[0]}-{c.lines[-1]}" for c in case.copies))
    return 0


if __name__ == "__main__":
    exit_with(main)
