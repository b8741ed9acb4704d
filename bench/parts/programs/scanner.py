"""Runs the clonecfg binary on a folder and reads its JSON."""

import json
import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from parts.programs.process import attempt, run
from parts.script import BenchError


def mark_root(folder: Path) -> None:
    """Makes a folder the project root, so paths are relative to it and no outer settings apply."""
    (folder / "clonecfg.toml").touch()


def scan(binary: Path, folder: Path, flags: Iterable[str] = ()) -> Any:
    """Runs `clonecfg scan` without a cache, and returns the parsed JSON report."""
    return _decode(_invoke(binary, "scan", folder, ["--format", "json", *flags]))


def fingerprints(binary: Path, folder: Path, strictness: str) -> list[Any]:
    """Runs `clonecfg fingerprints`, and returns one parsed row for each function."""
    output = _invoke(binary, "fingerprints", folder, ["--no-ignore", "--strictness", strictness])
    return [_decode(line) for line in output.split("\n") if line]


@dataclass(frozen=True)
class Warned:
    path: str
    line: int
    message: str


def warnings(binary: Path, folder: Path, language: str) -> list[Warned]:
    """The warnings about the files of one language, with the generated and vendored ones."""
    # Only the JSON report lists them all. With no function large enough, no search takes time.
    flags = ["--no-ignore", "--no-cache", "--format=json"]
    flags += ["--sensitivity=low", "--min-size=1000000"]
    done = attempt([binary, "scan", *flags, f"--language={language}"], cwd=folder)
    said = done.stderr.decode(errors="replace")
    if done.returncode == 0:
        rows = _decode(done.stdout.decode())["warnings"]
        return [Warned(row["path"], row["line"], row["message"]) for row in rows]
    if "no file was analysed" not in said:
        raise BenchError(f"clonecfg exited with {done.returncode} in {folder}:\n{said[-2000:]}")
    lines = re.findall(r"^warning: (.+?):(\d+): (.*)$", said, re.MULTILINE)
    return [Warned(path, int(line), message) for path, line, message in lines]


def _invoke(binary: Path, command: str, folder: Path, flags: list[str]) -> str:
    flags = [*flags, "--no-cache"] if command == "scan" else flags
    return run([binary, command, folder, *flags], cwd=folder)


def _decode(text: str) -> Any:
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        raise BenchError(f"clonecfg printed no valid JSON ({error}): {text[:200]!r}") from error
