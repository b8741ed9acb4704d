"""What every command needs: the checkout's paths, progress messages, errors and exit codes."""

import argparse
import sys
from collections.abc import Callable
from pathlib import Path
from typing import NoReturn

ROOT = Path(__file__).resolve().parents[2]
TARGET = ROOT / "target"


class BenchError(Exception):
    """A failure that the user can fix. It is printed without a traceback."""


def positive(text: str) -> int:
    """Parses the value of an option that must be a positive whole number."""
    if not text.isdecimal() or int(text) == 0:
        raise argparse.ArgumentTypeError(f"{text!r} is not a positive whole number")
    return int(text)


def note(message: str) -> None:
    """Reports progress on standard error, which leaves standard output to the results."""
    print(message, file=sys.stderr, flush=True)


def exit_with(main: Callable[[], int]) -> NoReturn:
    """Exits with the code that `main` returns, or prints its error and exits with 2."""
    try:
        sys.exit(main())
    except (BenchError, OSError) as error:
        note(f"error: {error}")
        sys.exit(2)
    except KeyboardInterrupt:
        sys.exit(130)
