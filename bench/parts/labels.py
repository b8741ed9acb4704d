"""Labelled pairs of places: 0 is no duplication, 1 the same logic, and 2 worth acting on."""

import random
import textwrap
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from parts.projects import read_rows, write_rows
from parts.script import ROOT, BenchError, note

FOLDER = ROOT / "bench" / "labels"

# A path, a first line and a last line.
Place = tuple[str, int, int]
# A row without its label, and what a reader is shown.
Blank = tuple[dict[str, Any], str]
# Of a longer copy, a sheet shows so many lines from its start and from its end.
HEAD, TAIL = 24, 8
WIDTH = 150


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


def excerpt(folder: Path, member: Any) -> str:
    text = (folder / member["path"]).read_text(encoding="utf-8", errors="replace")
    lines = text.split("\n")[member["start_line"] - 1 : member["end_line"]]
    lines = [line.rstrip().expandtabs(2)[:WIDTH] for line in lines if line.strip()]
    if len(lines) > HEAD + TAIL + 2:
        lines[HEAD:-TAIL] = [f"[... {len(lines) - HEAD - TAIL} more lines ...]"]
    return f"--- {written(member)}\n" + textwrap.dedent("\n".join(lines))


def blank(repo: str, folder: Path, members: list[Any], sample: str) -> Blank:
    places = [written(member) for member in members]
    row = {"repo": repo, "places": places, "sample": sample, "label": None}
    return row, "\n".join(excerpt(folder, member) for member in members)


def refuse_to_overwrite(output: Path) -> None:
    if output.exists():
        raise BenchError(f"{output} may hold labels; move it or change --output")


def print_sheet(drawn: list[Blank], chance: random.Random, output: Path) -> None:
    # A reader must not be able to tell how a pair was drawn.
    chance.shuffle(drawn)
    for number, (pair, text) in enumerate(drawn, 1):
        print(f"### {number} ({pair['repo']})\n{text}\n")
    write_rows(output, [pair for pair, _ in drawn])
    note(f"wrote {len(drawn)} blank labels to {output}")
