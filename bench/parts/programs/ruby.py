"""RuboCop, as Ruby's formatter."""

import json
import re
import shutil
import tempfile
from pathlib import Path

from parts.programs.process import attempt, run
from parts.script import BenchError

SETTINGS = {
    "AllCops": {"TargetRubyVersion": 3.1, "NewCops": "enable", "SuggestExtensions": False},
    # Narrower than the corpus, so that many statements wrap differently.
    "Layout/LineLength": {"Max": 70},
}
COMMAND = ["rubocop", "--fix-layout", "--cache=false", "--format=json"]
# RuboCop takes many minutes to wrap a table of this many bytes, so larger files stay as they are.
MOST_BYTES = 200_000
# RuboCop stops at a file on which two of its rules undo each other.
ENDLESS = re.compile(r"Infinite loop detected in \S*?(\d+\.rb)")


def with_rubocop(files: list[Path]) -> list[bytes | None]:
    """Each text as `rubocop --fix-layout` leaves it, or None if RuboCop cannot handle it."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        names = [f"{position}.rb" for position in range(len(files))]
        for file, name in zip(files, names, strict=True):
            shutil.copyfile(file, folder / name)
        # JSON is YAML.
        (folder / ".rubocop.yml").write_text(json.dumps(SETTINGS), encoding="utf-8")
        large = {name for name in names if (folder / name).stat().st_size > MOST_BYTES}
        rejected = large | _reformat(folder, set(names) - large)
        return [None if name in rejected else (folder / name).read_bytes() for name in names]


def _reformat(folder: Path, waiting: set[str]) -> set[str]:
    """Rewrites the files of these names, and returns those that it cannot."""
    rejected: set[str] = set()
    while waiting:
        done = attempt([*COMMAND, *sorted(waiting)], cwd=folder)
        errors = done.stderr.decode(errors="replace")
        reports = json.loads(done.stdout or "{}").get("files", [])
        rejected.update(ENDLESS.findall(errors))
        for report in reports:
            if any(offence["cop_name"] == "Lint/Syntax" for offence in report["offenses"]):
                rejected.add(report["path"])
        rest = waiting - rejected - {report["path"] for report in reports}
        if rest == waiting:
            raise BenchError(f"rubocop did not finish: {errors}")
        waiting = rest
    return rejected


def rubocop_recipe() -> str:
    return f"{run(['rubocop', '--version'])} {SETTINGS}"
