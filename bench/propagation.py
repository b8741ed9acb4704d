"""Finds edits that a history made twice, and asks whether `propagate` writes the second."""

import argparse
import json
import re
import tempfile
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from parts.histories import IDENTITY
from parts.programs import toolbox
from parts.programs.process import attempt, run
from parts.projects import Clones, read_rows
from parts.script import ROOT, exit_with, note

# An edit that is made in more places is a sweep through the project.
MOST_PLACES = 4
LEAST_CHARACTERS = 12
NOT_CODE = re.compile(r"\s*(#|//|import |from |use |$)")
# The removed lines and the added ones, without white space.
Edit = tuple[str, str]


@dataclass(frozen=True)
class Place:
    commit: str
    path: str
    line: int


def squeezed(lines: list[str]) -> str:
    return "".join("".join(line[1:].split()) for line in lines if not NOT_CODE.match(line[1:]))


def edits(log: str) -> Iterator[tuple[Edit, Place]]:
    commit = path = ""
    for part in re.split(r"^(?=commit |diff --git |@@ )", log, flags=re.MULTILINE):
        head, *lines = part.split("\n")
        if head.startswith("commit "):
            commit = head.split()[1]
        elif head.startswith("diff "):
            path = head.rpartition(" b/")[2]
        elif start := re.match(r"@@ -(\d+)", head):
            removed, added = (squeezed([row for row in lines if row[:1] == sign]) for sign in "-+")
            if removed != added and len(removed + added) >= LEAST_CHARACTERS:
                yield (removed, added), Place(commit, path, int(start[1]))


def repeated(clone: Path, head: str) -> Iterator[tuple[Edit, Place, Place]]:
    """Each edit with where it was made first, and where again in another commit or file."""
    log = ["git", "log", "--reverse", "--no-merges", "--diff-filter=M", "-U0", "--format=commit %H"]
    places: dict[Edit, list[Place]] = defaultdict(list)
    paths = ["*.py", "*.rs", ":!*test*", ":!*example*", ":!*bench*", ":!docs"]
    for edit, place in edits(run([*log, head, "--", *paths], cwd=clone)):
        places[edit].append(place)
    seen = set()
    for edit, (first, *others) in places.items():
        for second in others if len(others) < MOST_PLACES else []:
            pair = (first.commit, first.path, second.commit, second.path)
            if pair[:2] != pair[2:] and pair not in seen:
                seen.add(pair)
                yield edit, first, second


def outcome(binary: Path, clone: Path, edit: Edit, first: Place, second: Place) -> str:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)

        def put(path: str, revision: str) -> None:
            (folder / path).parent.mkdir(parents=True, exist_ok=True)
            shown = attempt(["git", "show", f"{revision}:{path}"], cwd=clone)
            (folder / path).write_bytes(shown.stdout)

        def git(*arguments: str) -> str:
            return run(["git", *IDENTITY, *arguments], cwd=folder)

        put(second.path, f"{second.commit}^")
        put(first.path, f"{first.commit}^")
        git("init", "--quiet")
        git("add", ".")
        git("commit", "--quiet", "--message=Before")
        put(first.path, first.commit)
        put(second.path, f"{second.commit}^")
        git("add", ".")
        flags = ["--against=HEAD", "--no-cache", "--quiet", "--format=json"]
        report = json.loads(run([binary, "diff", *flags], cwd=folder, accept=(0, 1, 2)) or "{}")
        drifts = [
            drift["id"]
            for drift in report.get("drifted", [])
            for twin in drift["twins"]
            if twin["path"] == second.path and twin["start_line"] <= second.line <= twin["end_line"]
        ]
        if not drifts:
            return "no drift"
        named = [f"--group={drift}" for drift in drifts]
        run([binary, "propagate", "--write", "--allow-dirty", *flags, *named], cwd=folder)
        made = dict(edits(git("diff", "-U0", "--", second.path)))
        if edit in made:
            return "same edit"
        is_near = any(abs(place.line - second.line) <= 3 for place in made.values())
        result = "other edit" if is_near else "refused"
        note(f"{result}: {clone.parent.name} {first} {second}")
        return result


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    toolbox.add_binary_option(parser)
    Clones.add_options(parser)
    options = parser.parse_args()
    binary = toolbox.clonecfg(options.binary)
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    for history in read_rows(ROOT / "bench" / "cases" / "histories.jsonl"):
        clone = Clones(options.clones, options.host).of(history["repo"])
        for edit, first, second in repeated(clone, history["head"]):
            when = "the same commit" if first.commit == second.commit else "a later commit"
            counts[when][outcome(binary, clone, edit, first, second)] += 1
        note(f"after {history['repo']}: {dict(counts)}")
    for when, count in counts.items():
        print(f"made again in {when}:", ", ".join(f"{n} {what}" for what, n in count.items()))
    return 0


if __name__ == "__main__":
    exit_with(main)
