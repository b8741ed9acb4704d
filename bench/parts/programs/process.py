"""Runs another program and captures its output. A failure becomes a `BenchError`."""

import shlex
import subprocess
from collections.abc import Collection, Sequence
from pathlib import Path

from parts.script import BenchError

Command = Sequence[str | Path]


def attempt(
    command: Command, *, cwd: Path | None = None, stdin: bytes = b""
) -> subprocess.CompletedProcess[bytes]:
    """Runs a command, and leaves it to the caller to check the exit code."""
    try:
        return subprocess.run(command, cwd=cwd, input=stdin, capture_output=True, check=False)
    except OSError as error:
        raise BenchError(f"cannot run {command[0]}: {error.strerror}") from error


def run(
    command: Command, *, cwd: Path | None = None, accept: Collection[int] = (0,), stdin: bytes = b""
) -> str:
    """Returns the standard output of a command that must end with an accepted exit code."""
    done = attempt(command, cwd=cwd, stdin=stdin)
    if done.returncode not in accept:
        said = (done.stderr or done.stdout).decode(errors="replace").strip()[-2000:]
        shown = shlex.join(map(str, command))
        raise BenchError(f"`{shown}` exited with {done.returncode}:\n{said}")
    return done.stdout.decode(errors="replace")
