"""Replays real histories through the gate, with --against and with a stored baseline."""

import argparse
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict
from pathlib import Path
from statistics import median
from typing import Any

from parts.histories import Outcome, replay
from parts.programs import toolbox
from parts.programs.process import run
from parts.projects import Clones, Project, add_part_option, projects, read_rows, write_rows
from parts.script import ROOT, TARGET, exit_with, note, positive

MODES = ("against", "stored")
LABELS = ROOT / "bench" / "labels" / "replay" / "labels.jsonl"
COLUMNS = ["Repository", "Mode", "Commits", "Failed", "Blamed wrongly", "Worth attention"]
COLUMNS += ["Drifts shown", "Worth attention", "Drifts left out", "Median lines to accept"]


def failure_key(outcome: Outcome) -> str:
    return f"{outcome.commit[:12]} failure"


def drift_key(outcome: Outcome, drift: Any) -> str:
    edited = drift["edited"][0]
    return f"{outcome.commit[:12]} drift {edited['path']} {edited['name']}"


def source(clone: Path, commit: str, member: Any, role: str) -> Iterator[str]:
    lines = run(["git", "show", f"{commit}:{member['path']}"], cwd=clone).split("\n")
    yield f"--- {role} {member['path']}:{member['start_line']} {member['name']}"
    yield from lines[member["start_line"] - 1 : member["end_line"]][:45]


def describe(clone: Path, outcome: Outcome) -> Iterator[tuple[str, list[str]]]:
    """What a reader needs to label a failure, and each drift."""
    commit = outcome.commit
    subject = run(["git", "log", "-1", "--format=%s", commit], cwd=clone).strip()
    lines = [subject]
    for group in outcome.failures[:3]:
        lines.append(f"== group of {len(group['members'])} copies")
        added, old = ([m for m in group["members"] if m["new"] == new] for new in (True, False))
        for member in [*added[: 2 - bool(old)], *old[:1]]:
            lines += source(clone, commit, member, "added" if member["new"] else "old")
    if outcome.failures:
        yield failure_key(outcome), lines
    for drift in outcome.drifts:
        edited = drift["edited"][0]
        sides = (("-", edited["removed"]), ("+", edited["added"]))
        lines = [subject, *(f"{sign} {row['text']}" for sign, rows in sides for row in rows[:20])]
        lines += source(clone, commit, edited, "edited")
        yield drift_key(outcome, drift), [*lines, *source(clone, commit, drift["twins"][0], "twin")]


def row(name: str, mode: str, outcomes: list[Outcome], labels: dict[str, str]) -> list[str]:
    own = [outcome for outcome in outcomes if outcome.mode == mode]
    failures = [labels.get(failure_key(outcome)) for outcome in own if outcome.failures]
    drifts = [labels.get(drift_key(outcome, drift)) for outcome in own for drift in outcome.drifts]
    lines = [outcome.accepted_lines for outcome in own if outcome.accepted_lines]
    counts = [len(own), len(failures), failures.count("innocent"), failures.count("worth")]
    counts += [len(drifts), drifts.count("worth"), sum(len(o.hidden_drifts) for o in own)]
    return [name, mode, *map(str, counts), f"{median(lines):g}" if lines else "-"]


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    toolbox.add_binary_option(parser)
    Clones.add_options(parser)
    add_part_option(parser)
    parser.add_argument("--commits", type=positive, default=250, help="of each (default: 250)")
    parser.add_argument("--reuse", action="store_true", help="score the last replay again")
    return parser.parse_args()


def main() -> int:
    options = parse_options()
    binary, results = toolbox.clonecfg(options.binary), TARGET / "replay"
    labels = {label["key"]: label["verdict"] for label in read_rows(LABELS)}
    clones = Clones(options.clones, options.host)
    chosen = [project for project in projects(options.part).values() if project.replayed]

    def outcomes_of(project: Project) -> list[Outcome]:
        saved = results / f"{project.repo.replace('/', '+')}.jsonl"
        if not (options.reuse and saved.is_file()):
            played = replay(binary, clones.of(project.repo), project, options.commits)
            write_rows(saved, [asdict(outcome) for outcome in played])
        return [Outcome(**outcome) for outcome in read_rows(saved)]

    with ThreadPoolExecutor(2) as pool:
        played = list(pool.map(outcomes_of, chosen))
    rows, everything = [COLUMNS, ["---", "---", *["---:"] * 8]], []
    sheet: dict[str, list[str]] = {}
    for project, outcomes in zip(chosen, played, strict=True):
        clone = clones.of(project.repo)
        everything += outcomes
        rows += [row(project.repo, mode, outcomes, labels) for mode in MODES]
        for outcome in (outcome for outcome in outcomes if outcome.failures or outcome.drifts):
            sheet |= {key: text for key, text in describe(clone, outcome) if key not in labels}
    rows += [row("All", mode, everything, labels) for mode in MODES]
    print(*(f"| {' | '.join(cells)} |" for cells in rows), sep="\n")
    if sheet:
        text = "".join(f"### {key}\n" + "\n".join(lines) + "\n" for key, lines in sheet.items())
        (results / "unlabelled.txt").write_text(text, encoding="utf-8")
        note(f"{len(sheet)} results have no label; they are in {results / 'unlabelled.txt'}")
    return 0


if __name__ == "__main__":
    exit_with(main)
