"""The commits in which maintainers merged copies."""

from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path
from statistics import median_low

from parts.programs.detectors import Group, Member
from parts.projects import Project, projects, read_rows
from parts.script import ROOT


@dataclass(frozen=True)
class MergedCase:
    project: Project
    # The commit that merged the copies. Their lines are those of its first parent.
    commit: str
    copies: tuple[Member, ...]
    # `extract` if the commit wrote a helper, and `moved` if it kept one of several functions.
    kind: str
    helper: str

    @property
    def folder(self) -> Path:
        return Path(self.project.repo.replace("/", "+"), self.commit[:12])

    @property
    def length(self) -> int:
        return median_low(len(copy.lines) for copy in self.copies)

    def is_found_by(self, group: Group) -> bool:
        """Whether two members of the group each cover half of a different copy."""
        hits = [
            (member, copy)
            for member in group
            for copy in self.copies
            if member.path == copy.path
            and 2 * sum(line in member.lines for line in copy.lines) >= len(copy.lines)
        ]
        return any(one[0] != other[0] and one[1] != other[1] for one in hits for other in hits)


def read_cases(part: str, languages: Collection[str]) -> list[MergedCase]:
    known = projects(part)
    cases = []
    for row in read_rows(ROOT / "bench" / "cases" / "merged.jsonl"):
        copies = tuple(Member(c["path"], range(c["start"], c["end"] + 1)) for c in row["copies"])
        if (project := known.get(row["repo"])) and project.language in languages:
            cases.append(MergedCase(project, row["commit"], copies, row["kind"], row["helper"]))
    return cases
