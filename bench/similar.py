"""Measures how often `similar`, given one copy that maintainers merged, finds another.

The files of all cases in a language are searched as one project. Each copy is also given roughly:
without its last third and the indentation of its first line, and with a line of prose.
"""

import argparse
import json
import tempfile
from contextlib import closing
from pathlib import Path
from typing import Any

from parts import corpus
from parts.languages import LANGUAGES, title
from parts.merged_cases import MergedCase, read_cases
from parts.programs import scanner, toolbox
from parts.programs.clients import Agent
from parts.programs.detectors import Member
from parts.projects import Clones, add_part_option
from parts.script import BenchError, exit_with

SHOWN = 5


def roughly(lines: list[str]) -> list[str]:
    kept = lines[: max(2, len(lines) * 2 // 3)]
    return [kept[0].lstrip(), *kept[1:], "and then do the rest of it here"]


def overlaps(match: Any, copy: Member) -> bool:
    lines = range(match["start_line"], match["end_line"] + 1)
    return match["path"].endswith(f"/{copy.path}") and any(line in lines for line in copy.lines)


def outcome(agent: Agent, case: MergedCase, lines: list[str]) -> tuple[bool, bool]:
    """Whether the copy itself is found, and whether another is among the first other places."""
    try:
        answer = agent.call(
            "find_similar", code="\n".join(lines), language=case.project.language, limit=50
        )
    except BenchError:
        return False, False
    # Another case may have the same file, from another commit.
    repository, own = f"{case.folder.parent}/", f"{case.folder.as_posix()}/"
    matches = json.loads(answer)["matches"]
    matches = [m for m in matches if m["path"].startswith(own) or repository not in m["path"]]
    others = [match for match in matches if not overlaps(match, case.copies[0])]
    is_twin = (overlaps(match, copy) for match in others[:SHOWN] for copy in case.copies[1:])
    return len(others) < len(matches), any(is_twin)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    toolbox.add_binary_option(parser)
    corpus.add_language_option(parser, LANGUAGES)
    Clones.add_options(parser)
    add_part_option(parser)
    options = parser.parse_args()
    binary, clones = toolbox.clonecfg(options.binary), Clones(options.clones, options.host)
    print("| Language | Cases | Finds itself | Finds a twin | Rough: itself | Rough: a twin |")
    print("| --- |" + " ---: |" * 5)
    for language in corpus.languages(options):
        own = read_cases(options.part, [language])
        if not own:
            continue
        with tempfile.TemporaryDirectory() as scratch:
            project = Path(scratch)
            scanner.mark_root(project)
            for case in own:
                is_wanted = {copy.path for copy in case.copies}.__contains__
                clones.write(case.project.repo, f"{case.commit}^", project / case.folder, is_wanted)
            with closing(Agent([binary, "mcp", "--no-ignore"], project)) as agent:
                rows = []
                for case in own:
                    copy = case.copies[0]
                    text = (project / case.folder / copy.path).read_text("utf-8", "replace")
                    lines = text.split("\n")[copy.lines[0] - 1 : copy.lines[-1]]
                    rows.append(outcome(agent, case, lines) + outcome(agent, case, roughly(lines)))
        shares = [f"{sum(column) / len(own):.0%}" for column in zip(*rows, strict=True)]
        print(f"| {title(language)} | {len(own)} | {' | '.join(shares)} |")
    return 0


if __name__ == "__main__":
    exit_with(main)
