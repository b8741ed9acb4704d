"""Replays real histories through the gate, with --against and with a stored baseline."""

import argparse
import json
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path
from statistics import median
from typing import Any

from parts.histories import History, Outcome, fetch, replay
from parts.programs import toolbox
from parts.programs.process import run
from parts.script import ROOT, TARGET, exit_with, note, positive

MODES = ("against", "stored")
LABELS = ROOT / "bench" / "labels" / "replay" / "labels.jsonl"
COLUMNS = ["Repository", "Mode", "Commits", "Failed", "Blamed wrongly", "Worth attention"]
COLUMNS += ["Drifts shown", "Worth attention", "Drifts left out", "Median lines to accept"]


def read_rows(path: Path) -> list[Any]:
    return [json.loads(line) for line in path.read_text(encoding="utf-8").splitlines()]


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
    parser.add_argument(
        "--part", choices=("held-out", "tuning"), default="held-out", help="(default: held-out)"
    )
    parser.add_argument("--commits", type=positive, default=250, help="of each (default: 250)")
    parser.add_argument(
        "--clones",
        type=Path,
        default=TARGET / "histories",
        metavar="DIR",
        help="holds a clone OWNER+NAME of each; missing ones are fetched into it",
    )
    parser.add_argument(
        "--host", default="https://github.com", metavar="URL", help="where git finds OWNER/NAME"
    )
    parser.add_argument("--reuse", action="store_true", help="score the last replay again")
    return parser.parse_args()


def main() -> int:
    options = parse_options()
    binary, results = toolbox.clonecfg(options.binary), TARGET / "replay"
    results.mkdir(parents=True, exist_ok=True)
    labels = {label["key"]: label["verdict"] for label in read_rows(LABELS)}
    histories = [History(**row) for row in read_rows(ROOT / "bench" / "cases" / "histories.jsonl")]
    rows, everything = [COLUMNS, ["---", "---", *["---:"] * 8]], []
    sheet: dict[str, list[str]] = {}
    for history in (history for history in histories if history.part == options.part):
        clone = fetch(history, options.clones.resolve(), options.host)
        saved = results / f"{clone.name}.jsonl"
        if not (options.reuse and saved.is_file()):
            played = replay(binary, clone, history, options.commits)
            saved.write_text("".join(json.dumps(asdict(outcome)) + "\n" for outcome in played))
        outcomes = [Outcome(**outcome) for outcome in read_rows(saved)]
        everything += outcomes
        rows += [row(history.repo, mode, outcomes, labels) for mode in MODES]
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
