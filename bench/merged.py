"""Measures recall on duplication that maintainers removed, for clonecfg and for jscpd."""

import argparse
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from parts import corpus
from parts.languages import LANGUAGES, title
from parts.merged_cases import MergedCase, read_cases
from parts.programs import toolbox
from parts.programs.detectors import Detector, clonecfg_at, detectors
from parts.projects import Clones, add_part_option
from parts.script import exit_with

BANDS = {"Up to 5 lines": range(6), "6 to 10": range(6, 11), "Over 10": range(11, 10**9)}
FIRST = 20


def ranks(tools: list[Detector], clones: Clones, case: MergedCase) -> list[int | None]:
    """For each tool, the position of the first group that has the copies."""
    with clones.source(case.project, f"{case.commit}^") as folder:
        return [
            next(
                (rank for rank, group in enumerate(tool.find(folder)) if case.is_found_by(group)),
                None,
            )
            for tool in tools
        ]


def share(hits: list[bool]) -> str:
    return f"{sum(hits) / len(hits):.0%}" if hits else "-"


def cells(found: dict[MergedCase, int | None]) -> list[str]:
    bands = [[found[c] is not None for c in found if c.length in band] for band in BANDS.values()]
    anywhere = [rank is not None for rank in found.values()]
    early = [rank is not None and rank < FIRST for rank in found.values()]
    return [str(len(found)), *map(share, [*bands, anywhere, early])]


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    toolbox.add_binary_option(parser)
    corpus.add_language_option(parser, LANGUAGES)
    Clones.add_options(parser)
    add_part_option(parser)
    parser.add_argument("--no-peers", action="store_true", help="measure only clonecfg")
    parser.add_argument("--misses", action="store_true", help="list the cases that clonecfg misses")
    return parser.parse_args()


def main() -> int:
    options = parse_options()
    languages = corpus.languages(options)
    cases = read_cases(options.part, languages)
    binary, clones = toolbox.clonecfg(options.binary), Clones(options.clones, options.host)
    known = detectors(binary)
    tools = [known["clonecfg"], clonecfg_at(binary, "high"), clonecfg_at(binary, "low")]
    if not options.no_peers:
        toolbox.pip_program("jscpd")
        tools += [known["jscpd-all"], known["jscpd"]]
    # Two threads must not fetch the same project.
    for case in cases:
        clones.of(case.project.repo)
    with ThreadPoolExecutor(2) as pool:
        found = dict(zip(cases, pool.map(partial(ranks, tools, clones), cases), strict=True))

    rows = [["Language", "Tool", "Cases", *BANDS, "All", f"In the first {FIRST}"]]
    rows.append(["---", "---", *["---:"] * (len(BANDS) + 3)])
    for language in (*languages, "all"):
        own = [case for case in cases if language in (case.project.language, "all")]
        for position, tool in enumerate(tools):
            rows.append([title(language), tool.title, *cells({c: found[c][position] for c in own})])
    print(*(f"| {' | '.join(cells)} |" for cells in rows), sep="\n")
    for case in cases:
        if options.misses and found[case][0] is None:
            print(case.folder, *(f"{c.path}:{c.lines[0]}-{c.lines[-1]}" for c in case.copies))
    return 0


if __name__ == "__main__":
    exit_with(main)
