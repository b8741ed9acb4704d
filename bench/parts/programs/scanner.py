"""Runs the clonecfg binary on a folder and reads its JSON."""

import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from parts.programs.process import run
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


def _invoke(binary: Path, command: str, folder: Path, flags: list[str]) -> str:
    flags = [*flags, "--no-cache"] if command == "scan" else flags
    return run([binary, command, folder, *flags], cwd=folder)


def _decode(text: str) -> Any:
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        raise BenchError(f"clonecfg printed no valid JSON ({error}): {text[:200]!r}") from error
