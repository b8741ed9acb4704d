"""Decides which cases a tool reported, and formats the results as Markdown."""

from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from parts.injection.cases import Case, Edit, Side
from parts.programs.detectors import Group

COVERAGE_PERCENT = 70

# The cases that each tool reported, by the tool's title.
Outcome = dict[str, set[Case]]


def reported(cases: list[Case], groups: list[Group]) -> set[Case]:
    """The cases for which one group covers enough lines of both the original and the copy."""
    touching: dict[str, list[Group]] = defaultdict(list)
    for group in groups:
        for path in {member.path for member in group}:
            touching[path].append(group)
    return {
        case
        for case in cases
        if any(
            _covers(group, case.original) and _covers(group, case.copy)
            for group in touching[case.copy.path]
        )
    }


def _covers(group: Group, side: Side) -> bool:
    lines = {line for member in group if member.path == side.path for line in member.lines}
    return 100 * len(lines.intersection(side.lines)) >= COVERAGE_PERCENT * len(side.lines)


def table(cases: list[Case], outcome: Outcome) -> str:
    def row(label: str, chosen: list[Case]) -> list[str]:
        shares = (len(found.intersection(chosen)) / len(chosen) for found in outcome.values())
        return [label, str(len(chosen)), *(f"{share:.1%}" for share in shares)]

    rows = [["Edit", "Cases", *outcome], ["---", *["---:"] * (len(outcome) + 1)]]
    for edit in Edit:
        if edit is not Edit.DECOY:
            rows.append(row(edit.value, [case for case in cases if case.edit is edit]))
    rows.append(row("**Recall, overall**", [case for case in cases if case.edit is not Edit.DECOY]))
    rows.append(row("**Decoys reported**", [case for case in cases if case.edit is Edit.DECOY]))
    return "\n".join(f"| {' | '.join(cells)} |" for cells in rows)


def mistakes(cases: list[Case], found: set[Case], folder: Path) -> Iterator[str]:
    """A list item for each missed clone and each reported decoy."""
    for case in cases:
        is_decoy = case.edit is Edit.DECOY
        if is_decoy == (case in found):
            places = " ".join(
                f"{folder / side.path}:{side.lines[0]}-{side.lines[-1]}"
                for side in (case.original, case.copy)
            )
            verdict = "reported" if is_decoy else "missed"
            yield f"- {verdict}, {case.edit.value}: {places} (from {case.origin})"
