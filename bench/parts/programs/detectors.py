"""Runs each clone detector on a folder, and converts the reports to one format."""

import json
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from parts.languages import LANGUAGES
from parts.programs import scanner, toolbox
from parts.programs.process import run
from parts.script import BenchError

JSCPD_ALL_MODES = ("--ignore-identifiers", "--ignore-literals", "--similarity", "--max-gap-lines=2")


@dataclass(frozen=True)
class Member:
    path: str
    lines: range


# Code that a tool reports as copies of each other. A reported pair is a group of two.
Group = list[Member]
# A member as the tool reports it: path, first line, last line.
Place = tuple[str, int, int]


@dataclass(frozen=True)
class Detector:
    title: str
    languages: tuple[str, ...]
    # Scans a folder and yields its groups. It may write report files to the parent folder.
    report: Callable[[Path], Iterator[list[Place]]]

    def find(self, folder: Path) -> list[Group]:
        try:
            groups = list(self.report(folder))
        except (KeyError, TypeError, ValueError) as error:
            raise BenchError(f"cannot read the report of {self.title}: {error!r}") from error
        return [[self._member(folder, *place) for place in group] for group in groups]

    def _member(self, folder: Path, path: str, first: int, last: int) -> Member:
        # Without this check, a misread path would look as if the tool had found nothing.
        file = folder / path
        if not (file.is_relative_to(folder) and file.is_file()):
            raise BenchError(f"{self.title} names {path}, which is not in {folder}")
        return Member(file.relative_to(folder).as_posix(), range(first, last + 1))


def detectors(binary: Path) -> dict[str, Detector]:
    """Every detector, by its name on the command line."""
    return {
        "clonecfg": Detector("clonecfg", LANGUAGES, partial(_clonecfg, binary, ())),
        "jscpd": Detector("jscpd, default", LANGUAGES, partial(_jscpd, ())),
        "jscpd-all": Detector("jscpd, all modes", LANGUAGES, partial(_jscpd, JSCPD_ALL_MODES)),
        "pyscn": Detector("pyscn", ("python",), _pyscn),
        "codeclone": Detector("CodeClone", ("python",), _codeclone),
        "cargo-dupes": Detector("cargo-dupes", ("rust",), _cargo_dupes),
    }


def clonecfg_at(binary: Path, sensitivity: str) -> Detector:
    flags = ("--sensitivity", sensitivity)
    return Detector(f"clonecfg, {sensitivity}", LANGUAGES, partial(_clonecfg, binary, flags))


def _clonecfg(binary: Path, flags: tuple[str, ...], folder: Path) -> Iterator[list[Place]]:
    for group in scanner.scan(binary, folder, flags)["groups"]:
        yield [(copy["path"], copy["start_line"], copy["end_line"]) for copy in group["members"]]


def jscpd_pairs(folder: Path, modes: tuple[str, ...] = ()) -> list[Any]:
    output = ["--absolute", "--reporters", "json", "--output", str(folder.parent)]
    run([toolbox.pip_program("jscpd"), folder, *modes, *output], cwd=folder)
    return list(json.loads((folder.parent / "jscpd-report.json").read_bytes())["duplicates"])


def _jscpd(modes: tuple[str, ...], folder: Path) -> Iterator[list[Place]]:
    for pair in jscpd_pairs(folder, modes):
        sides = (pair["firstFile"], pair["secondFile"])
        yield [(side["name"], side["start"], side["end"]) for side in sides]


def _pyscn(folder: Path) -> Iterator[list[Place]]:
    """pyscn reports some pairs that are in none of its groups, so both lists count."""
    analyze = ["analyze", "--select", "clones", "--json", "--output", "-", "."]
    report = json.loads(run([toolbox.pip_program("pyscn"), *analyze], cwd=folder))["clone"]
    groups = [group["clones"] for group in report["clone_groups"] or ()]
    groups += [[pair["clone1"], pair["clone2"]] for pair in report["clone_pairs"] or ()]
    for group in groups:
        places = (clone["location"] for clone in group)
        yield [(place["file_path"], place["start_line"], place["end_line"]) for place in places]


def _codeclone(folder: Path) -> Iterator[list[Place]]:
    file = folder.parent / "codeclone.json"
    run([toolbox.pip_program("codeclone"), folder, "--skip-metrics", "--json", file], cwd=folder)
    clones = json.loads(file.read_bytes())["findings"]["groups"]["clones"]
    for group in (*clones["functions"], *clones["blocks"], *clones["segments"]):
        items = group["items"]
        yield [(item["relative_path"], item["start_line"], item["end_line"]) for item in items]


def _cargo_dupes(folder: Path) -> Iterator[list[Place]]:
    program = toolbox.cargo_program("cargo-dupes")
    output = run([program, "--path", folder, "--format", "json", "report"], cwd=folder)
    # The statistics come first, then a list of exact and a list of near groups.
    _, *lists = _json_documents(output)
    for group in (group for groups in lists for group in groups):
        yield [(unit["file"], unit["line_start"], unit["line_end"]) for unit in group["members"]]


def _json_documents(text: str) -> Iterator[Any]:
    while text := text.lstrip():
        document, end = json.JSONDecoder().raw_decode(text)
        yield document
        text = text[end:]
