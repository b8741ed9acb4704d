"""Times 100 points of `clonecfg history` beside a cold scan, and checks points against scans.

Exits with 1 if a point differs from the scan of its commit.
"""

import argparse
import json
import statistics
import tempfile
from pathlib import Path

from parts.programs import scanner, toolbox
from parts.programs.measure import measure
from parts.programs.process import Command, run
from parts.script import exit_with, note

POINTS = 100
TOTALS = ("files", "lines", "code_lines", "functions", "groups", "duplicated_lines", "test_groups")


def differing(binary: Path, clone: Path, every: int) -> tuple[int, int]:
    """How many points differ from a scan of their checkout, and how many were compared."""
    history = json.loads(run([binary, "history", "--format", "json"], cwd=clone))
    points = [point for point in history["points"][::-every] if point["files"]]
    wrong = 0
    for point in points:
        run(["git", "checkout", "--quiet", "--force", point["commit"]], cwd=clone)
        summary = scanner.scan(binary, clone)["summary"]
        if faults := [key for key in TOTALS if summary[key] != point[key]]:
            note(f"{point['commit']} differs in {', '.join(faults)}")
            wrong += 1
    return wrong, len(points)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("repositories", nargs="+", metavar="REPOSITORY", help="a path or a URL")
    toolbox.add_binary_option(parser)
    parser.add_argument(
        "--check", type=int, default=1, metavar="N", help="every Nth point; 0 for none (default: 1)"
    )
    options = parser.parse_args()
    binary = toolbox.clonecfg(options.binary)
    history: Command = [binary, "history", "--format", "json"]
    columns = ["Last 100 commits", "Whole history", "The same again", "Points that equal a scan"]
    print(f"| Repository | Commits | Cold scan | {' | '.join(columns)} |")
    print("| --- |" + " ---: |" * 6)
    faults = 0
    for repository in options.repositories:
        with tempfile.TemporaryDirectory() as scratch:
            clone = Path(scratch)
            run(["git", "clone", "--quiet", repository, clone])
            commits = int(run(["git", "rev-list", "--first-parent", "--count", "HEAD"], cwd=clone))
            recent = f"--range=HEAD~{min(POINTS, commits - 1)}..HEAD"
            scans, seconds = [], []
            for flags in ([recent, "--no-cache"], [], []):
                scans += [measure([binary, "scan", "--no-cache"], clone).seconds for _ in range(3)]
                seconds.append(measure([*history, *flags], clone).seconds)
            wrong, compared = differing(binary, clone, options.check) if options.check else (0, 0)
        cold = statistics.median(scans)
        cells = [Path(repository).stem, f"{commits:,}", f"{cold:.2f} s"]
        cells += [f"{taken / cold:.1f} scans" for taken in seconds]
        print(f"| {' | '.join(cells)} | {compared - wrong} of {compared} |", flush=True)
        faults += wrong
    return 1 if faults else 0


if __name__ == "__main__":
    exit_with(main)
