"""Times a program, and reads its peak memory."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from parts.programs.process import Command
from parts.script import BenchError


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float
    processor_seconds: float


def measure(command: Command, cwd: Path) -> Cost:
    """Runs a command once and discards its output. Exit code 1 (clones found) is not a failure."""
    with tempfile.TemporaryFile() as errors:
        started = time.perf_counter()
        child = subprocess.Popen(command, cwd=cwd, stdout=subprocess.DEVNULL, stderr=errors)
        _, status, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - started
        child.returncode = os.waitstatus_to_exitcode(status)
        if child.returncode not in (0, 1):
            errors.seek(0)
            said = errors.read().decode(errors="replace")[-2000:]
            raise BenchError(f"{command[0]} exited with {child.returncode}:\n{said}")
    # Linux counts in kilobytes, and macOS in bytes.
    megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    return Cost(seconds, megabytes, usage.ru_utime + usage.ru_stime)


def typical(costs: Iterable[Cost]) -> Cost:
    """Sums up several runs: the median times, and the highest peak memory."""
    runs = list(costs)
    return Cost(
        statistics.median(run.seconds for run in runs),
        max(run.megabytes for run in runs),
        statistics.median(run.processor_seconds for run in runs),
    )
