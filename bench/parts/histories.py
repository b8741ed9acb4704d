"""Plays a repository's commits through the gate, as a team that had it on would have met them."""

import json
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from parts.languages import EXTENSIONS
from parts.programs.process import run
from parts.projects import Project
from parts.script import note

BASELINE = "clonecfg-baseline.json"
IDENTITY = ["-c", "user.name=Replay", "-c", "user.email=replay@example.invalid"]


@dataclass(frozen=True)
class Outcome:
    """What one mode of the gate said of one commit."""

    commit: str
    mode: str
    # The groups that failed it, and the drifts that it showed, as the JSON report has them.
    failures: list[Any]
    drifts: list[Any]
    hidden_drifts: list[Any]
    # How many lines of the baseline changed when the failures were accepted.
    accepted_lines: int


class Team:
    """Commits each tree anew beside a baseline, and accepts just what fails. It never prunes."""

    def __init__(self, binary: Path, folder: Path) -> None:
        self.binary, self.folder = binary, folder

    def git(self, *arguments: str) -> str:
        return run(["git", *IDENTITY, "-c", "gc.auto=0", *arguments], cwd=self.folder)

    def clonecfg(self, *arguments: str) -> str:
        return run([self.binary, "--quiet", *arguments], cwd=self.folder, accept=(0, 1))

    def start(self, commit: str) -> None:
        self.git("checkout", "--quiet", "--detach", commit)
        self.clonecfg("baseline", "update")
        self.git("add", "--force", BASELINE)
        self.git("commit", "--quiet", "--message=Accept")

    def gate(self, commit: str, mode: str, *flags: str) -> Outcome:
        report = json.loads(self.clonecfg("diff", "--format=json", *flags))
        failures = [
            group
            for group in report["groups"]
            if any(member["new"] and "excuse" not in member for member in group["members"])
        ]
        drifts = [d for d in report["drifted"] if not d["earlier"] and not d["in_tests"]]
        shown = [drift for drift in drifts if drift["relevance"] != "local"]
        hidden = [drift for drift in drifts if drift["relevance"] == "local"]
        lines = 0
        if failures and mode == "stored":
            self.clonecfg("baseline", "accept", *(group["id"] for group in failures))
            lines = sum(map(int, self.git("diff", "--numstat", "--", BASELINE).split()[:2]))
            self.git("commit", "--quiet", "--all", "--amend", "--allow-empty", "--no-edit")
        return Outcome(commit, mode, failures, shown, hidden, lines)

    def play(self, commit: str) -> list[Outcome]:
        self.git("read-tree", "-u", "--reset", commit)
        self.git("checkout", "HEAD", "--", BASELINE)
        self.git("commit", "--quiet", "--allow-empty", f"--message={commit}")
        alone = ["--against=HEAD^", "--baseline=none.json"]
        return [self.gate(commit, "against", *alone), self.gate(commit, "stored")]


def replay(binary: Path, clone: Path, project: Project, count: int) -> Iterator[Outcome]:
    """The outcomes of the last `count` commits of the main line that touch its language."""
    log = ["git", "rev-list", "--first-parent", "--reverse", f"-{count + 1}", project.commit]
    sources = [f"*{extension}" for extension in EXTENSIONS[project.language]]
    first, *commits = run([*log, "--", *sources], cwd=clone).split()
    note(f"replaying {len(commits)} commits of {project.repo}")
    with tempfile.TemporaryDirectory() as scratch:
        run(["git", "clone", "--quiet", "--shared", "--no-checkout", clone, scratch])
        team = Team(binary, Path(scratch))
        team.start(first)
        for commit in commits:
            yield from team.play(commit)
