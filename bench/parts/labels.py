"""Labelled pairs of places: 0 is no duplication, 1 the same logic, and 2 worth acting on."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from parts.projects import read_rows
from parts.script import ROOT, BenchError

FOLDER = ROOT / "bench" / "labels"

# A path, a first line and a last line.
Place = tuple[str, int, int]


@dataclass(frozen=True)
class Pair:
    repo: str
    places: tuple[Place, Place]
    # How its group was drawn: `random`, `first` for the first ten of a project, or `tuning`.
    sample: str
    label: int


def written(member: Any) -> str:
    return f"{member['path']}:{member['start_line']}-{member['end_line']}"


def parse(text: str) -> Place:
    path, lines = text.rsplit(":", 1)
    start, end = lines.split("-")
    return path, int(start), int(end)


def read_pairs(path: Path) -> list[Pair]:
    pairs = []
    for number, row in enumerate(read_rows(path), 1):
        try:
            one, other = map(parse, row["places"])
            pairs.append(Pair(row["repo"], (one, other), row["sample"], row["label"]))
        except (KeyError, TypeError, ValueError) as error:
            raise BenchError(f"{path}:{number}: not a pair ({error!r})") from error
        if row["label"] not in (0, 1, 2):
            raise BenchError(f"{path}:{number}: give the pair a label of 0, 1 or 2")
    return pairs
