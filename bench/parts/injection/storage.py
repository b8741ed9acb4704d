"""Writes cases to a folder, for a detector to scan or for a person to read."""

import json
import shutil
from pathlib import Path

from parts.injection.cases import Case
from parts.programs import scanner
from parts.script import BenchError

INDEX = "cases.json"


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
