"""The commits in which maintainers merged copies, and the files that held those copies."""

import argparse
import json
import shutil
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from statistics import median_low

from parts.programs.detectors import Group, Member
from parts.programs.process import attempt, run
from parts.script import ROOT, TARGET, BenchError, note


@dataclass(frozen=True)
class MergedCase:
    repo: str
    # The commit that merged the copies. Their lines are those of its first parent.
    commit: str
    language: str
    part: str
    copies: tuple[Member, ...]

    @property
    def folder(self) -> Path:
        return Path(self.repo.replace("/", "+"), self.commit[:12])

    @property
    def length(self) -> int:
        return median_low(len(copy.lines) for copy in self.copies)

    def is_found_by(self, group: Group) -> bool:
        """Whether two members of the group each cover half of a different copy."""
        hits = [
            (member, copy)
            for member in group
            for copy in self.copies
            if member.path == copy.path
            and 2 * sum(line in member.lines for line in copy.lines) >= len(copy.lines)
        ]
        return any(one[0] != other[0] and one[1] != other[1] for one in hits for other in hits)


def add_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--cases",
        type=Path,
        default=ROOT / "bench" / "cases" / "merged.jsonl",
        metavar="FILE",
        help="the list of cases (default: bench/cases/merged.jsonl)",
    )
    parser.add_argument(
        "--files",
        type=Path,
        default=TARGET / "merged",
        metavar="DIR",
        help="holds OWNER+NAME/COMMIT for each case, with 12 digits of the commit; "
        "missing ones are fetched into it (default: target/merged)",
    )
    parser.add_argument(
        "--host", default="https://github.com", metavar="URL", help="where git finds OWNER/NAME"
    )
    parser.add_argument(
        "--part",
        choices=("held-out", "tuning", "all"),
        default="held-out",
        help="which repositories count (default: held-out)",
    )


def read_cases(path: Path) -> Iterator[MergedCase]:
    for number, line in enumerate(path.read_text(encoding="utf-8").splitlines(), 1):
        try:
            row = json.loads(line)
            copies = tuple(
                Member(c["path"], range(c["start"], c["end"] + 1)) for c in row["copies"]
            )
            part = row.get("part", "held-out")
            yield MergedCase(row["repo"], row["commit"], row["language"], part, copies)
        except (KeyError, TypeError, ValueError) as error:
            raise BenchError(f"{path}:{number}: not a case ({error!r})") from error


def fetch(case: MergedCase, store: Path, host: str) -> Path:
    """The folder in `store` with the case's files. Only if it is missing are they fetched."""
    folder = store / case.folder
    if folder.is_dir():
        return folder
    note(f"fetching {case.repo} at {case.commit[:12]}")
    with tempfile.TemporaryDirectory() as scratch:
        clone, files = Path(scratch, "clone"), Path(scratch, "files")
        run(["git", "init", "--quiet", "--bare", clone])
        run(["git", "remote", "add", "origin", f"{host}/{case.repo}"], cwd=clone)
        # Two commits and no file contents. Git fetches a file when it is asked for it.
        run(["git", "fetch", "--depth=2", "--filter=blob:none", "origin", case.commit], cwd=clone)
        for path in {copy.path for copy in case.copies}:
            shown = attempt(["git", "cat-file", "blob", f"{case.commit}^:{path}"], cwd=clone)
            if shown.returncode or not (files / path).resolve().is_relative_to(files.resolve()):
                raise BenchError(f"{case.repo} has no {path} before {case.commit}; mend the case")
            (files / path).parent.mkdir(parents=True, exist_ok=True)
            (files / path).write_bytes(shown.stdout)
        folder.parent.mkdir(parents=True, exist_ok=True)
        shutil.move(files, folder)
    return folder
