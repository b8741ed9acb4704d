"""Runs other programs, and turns what goes wrong into a message and exit code 2."""

import argparse
import shlex
import subprocess
import sys
from collections.abc import Callable, Collection, Sequence
from pathlib import Path
from typing import NoReturn

ROOT = Path(__file__).resolve().parent.parent
TARGET = ROOT / "target"

Command = Sequence[str | Path]


class BenchError(Exception):
    """A failure that the user can mend. It is printed without a traceback."""


def positive(text: str) -> int:
    """The type of an option that counts something."""
    if not text.isdecimal() or int(text) == 0:
        raise argparse.ArgumentTypeError(f"{text!r} is not a positive whole number")
    return int(text)


def note(message: str) -> None:
    """Reports progress on standard error, which leaves standard output to the results."""
    print(message, file=sys.stderr, flush=True)


def attempt(
    command: Command, *, cwd: Path | None = None, stdin: bytes = b""
) -> subprocess.CompletedProcess[bytes]:
    """Runs a command whose failure is an answer, not an error."""
    try:
        return subprocess.run(command, cwd=cwd, input=stdin, capture_output=True, check=False)
    except OSError as error:
        raise BenchError(f"cannot run {command[0]}: {error.strerror}") from error


def run(command: Command, *, cwd: Path | None = None, accept: Collection[int] = (0,)) -> str:
    """Returns the standard output of a command that must end with an accepted exit code."""
    done = attempt(command, cwd=cwd)
    if done.returncode not in accept:
        said = (done.stderr or done.stdout).decode(errors="replace").strip()[-2000:]
        shown = shlex.join(map(str, command))
        raise BenchError(f"`{shown}` exited with {done.returncode}:\n{said}")
    return done.stdout.decode(errors="replace")


def exit_with(main: Callable[[], int]) -> NoReturn:
    """Ends a script with the code that `main` returns."""
    try:
        sys.exit(main())
    except (BenchError, OSError) as error:
        note(f"error: {error}")
        sys.exit(2)
    except KeyboardInterrupt:
        sys.exit(130)
