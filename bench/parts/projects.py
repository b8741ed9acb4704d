"""The public projects that accuracy is measured on, and their files at any commit."""

import argparse
import io
import json
import tempfile
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from parts.languages import COMPONENTS, EXTENSIONS
from parts.programs import scanner
from parts.programs.process import attempt, run
from parts.script import ROOT, TARGET, BenchError, note


@dataclass(frozen=True)
class Project:
    repo: str
    commit: str
    language: str
    # `tuning`, or `held-out` if nothing was fitted or tuned on it.
    part: str
    # Whether replay.py plays its history.
    replayed: bool = False

    def is_source(self, path: str) -> bool:
        endings = EXTENSIONS[self.language] + COMPONENTS.get(self.language, ())
        return path.endswith(endings) and not path.startswith("vendor/")


def read_rows(path: Path) -> list[Any]:
    """The values of a file with one in each line."""
    try:
        return [json.loads(line) for line in path.read_text(encoding="utf-8").splitlines()]
    except json.JSONDecodeError as error:
        raise BenchError(
            f"{path} has a line that is not JSON ({error}): {error.doc[:80]}"
        ) from error


def write_rows(path: Path, rows: list[Any]) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("".join(f"{json.dumps(row)}\n" for row in rows), encoding="utf-8")


def projects(part: str = "all") -> dict[str, Project]:
    rows = read_rows(ROOT / "bench" / "cases" / "projects.jsonl")
    return {row["repo"]: Project(**row) for row in rows if part in (row["part"], "all")}


def add_part_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--part",
        choices=("held-out", "tuning", "all"),
        default="held-out",
        help="which projects count (default: held-out)",
    )


@dataclass(frozen=True)
class Clones:
    folder: Path
    host: str

    @staticmethod
    def add_options(parser: argparse.ArgumentParser) -> None:
        parser.add_argument(
            "--clones",
            type=Path,
            default=TARGET / "clones",
            metavar="DIR",
            help="holds a clone of each at OWNER+NAME/repo; missing ones are fetched into it",
        )
        parser.add_argument(
            "--host", default="https://github.com", metavar="URL", help="where git finds OWNER/NAME"
        )

    def of(self, repo: str) -> Path:
        clone = self.folder.resolve() / repo.replace("/", "+") / "repo"
        if not clone.is_dir():
            note(f"fetching {repo}")
            run(["git", "clone", "--quiet", "--bare", f"{self.host}/{repo}", clone])
        return clone

    def write(self, repo: str, commit: str, folder: Path, wanted: Callable[[str], bool]) -> None:
        """Writes the wanted files of a commit into a folder. A clone may lack the largest ones."""
        clone = self.of(repo)
        rows = run(["git", "ls-tree", "-rz", commit], cwd=clone).split("\0")[:-1]
        entries = [(head.split(), path) for head, path in (row.split("\t", 1) for row in rows)]
        blobs = [(head[2], path) for head, path in entries if head[0][:3] == "100" and wanted(path)]
        names = "".join(f"{blob}\n" for blob, _ in blobs).encode()
        answer = io.BytesIO(attempt(["git", "cat-file", "--batch"], cwd=clone, stdin=names).stdout)
        for _, path in blobs:
            size = answer.readline().split()[-1]
            if size != b"missing":
                (folder / path).parent.mkdir(parents=True, exist_ok=True)
                (folder / path).write_bytes(answer.read(int(size) + 1)[:-1])

    def source(self, project: Project, commit: str | None = None) -> AbstractContextManager[Path]:
        """The files of the project's main language."""
        return self._files(project.repo, commit or project.commit, project.is_source)

    def whole(self, project: Project) -> AbstractContextManager[Path]:
        return self._files(project.repo, project.commit, lambda _: True)

    @contextmanager
    def _files(self, repo: str, commit: str, wanted: Callable[[str], bool]) -> Iterator[Path]:
        """They lie outside the checkout, so that no rule or cache affects a scan."""
        with tempfile.TemporaryDirectory() as scratch:
            # Some detectors write their reports into the folder above.
            folder = Path(scratch).resolve() / "project"
            folder.mkdir()
            self.write(repo, commit, folder, wanted)
            scanner.mark_root(folder)
            yield folder
