"""Runs `verify` on merges that maintainers made, and on edits of their helpers."""

import argparse
import json
import random
import re
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from parts import corpus
from parts.languages import LANGUAGES, title
from parts.merged_cases import MergedCase, read_cases
from parts.mutants import KINDS, mutants
from parts.programs import toolbox
from parts.programs.process import run
from parts.projects import Clones, add_part_option, read_rows
from parts.script import ROOT, exit_with

LABELS = ROOT / "bench" / "labels" / "verify" / "labels.jsonl"
SAMPLE = 50


@dataclass
class Outcome:
    case: MergedCase
    # The calls of the helper that the commit wrote.
    calls: list[Any]
    # Each edit of the helper by its kind, with its line if it went unseen.
    edits: list[tuple[str, str | None]] = field(default_factory=list)

    @property
    def verdicts(self) -> list[str]:
        return [call["verdict"] for call in self.calls]


def own_merges(binary: Path, folder: Path, case: MergedCase) -> list[Any]:
    flags = ["--format", "json", "--language", case.project.language]
    merges = json.loads(run([binary, "verify", *flags], cwd=folder, accept=(0, 1)))["merges"]
    return [m for m in merges if re.split(r"\.|::", m["helper"]["name"])[-1] == case.helper]


def same_count(merges: list[Any]) -> int:
    return sum(call["verdict"] == "same" for merge in merges for call in merge["calls"])


def try_edits(binary: Path, folder: Path, outcome: Outcome, merges: list[Any]) -> None:
    """Makes one edit of each kind. It goes unseen if as many calls as before are the same."""
    helper = merges[0]["helper"]
    path = folder / helper["path"]
    lines = path.read_bytes().decode("latin-1").split("\n")
    before = lines[: helper["start_line"] - 1]
    source = "\n".join(lines[len(before) : helper["end_line"]])
    possible = list(mutants(source, outcome.case.project.language))
    for kind in KINDS:
        if own := [mutant for mutant in possible if mutant.kind == kind]:
            mutant = random.Random(outcome.case.commit).choice(own)
            edited = [*before, mutant.applied(source), *lines[helper["end_line"] :]]
            path.write_bytes("\n".join(edited).encode("latin-1"))
            is_seen = same_count(own_merges(binary, folder, outcome.case)) < same_count(merges)
            row = source.count("\n", 0, mutant.start)
            unseen = f"{helper['path']}:{len(before) + row + 1}: {source.splitlines()[row].strip()}"
            outcome.edits.append((kind, None if is_seen else f"{unseen}  => {mutant.text}"))


def measure(binary: Path, clones: Clones, case: MergedCase) -> Outcome:
    clone = clones.of(case.project.repo)
    with clones.source(case.project, case.commit) as folder:
        run(["git", "init", "--quiet"], cwd=folder)
        (folder / ".git/objects/info/alternates").write_text(f"{clone / 'objects'}\n")
        run(["git", "update-ref", "HEAD", f"{case.commit}^"], cwd=folder)
        run(["git", "read-tree", case.commit], cwd=folder)
        # As in a sparse checkout, so that the files which were not written do not look deleted.
        unwritten = run(["git", "ls-files", "-z", "--deleted"], cwd=folder).encode()
        skip = ["git", "update-index", "--skip-worktree", "-z", "--stdin"]
        run(skip, cwd=folder, stdin=unwritten)
        run(["git", "update-index", "-q", "--refresh"], cwd=folder)
        merges = own_merges(binary, folder, case)
        outcome = Outcome(case, [call for merge in merges for call in merge["calls"]])
        # Where some call is not the same, the edit may lie on a path that only that call takes.
        if len(merges) == 1 and set(outcome.verdicts) == {"same"}:
            try_edits(binary, folder, outcome, merges)
        return outcome


def row(name: str, outcomes: list[Outcome]) -> str:
    found = [outcome.verdicts for outcome in outcomes if outcome.calls]
    some = [verdicts for verdicts in found if set(verdicts) != {"unknown"}]
    every = [verdicts for verdicts in found if "unknown" not in verdicts]
    shares = [f"{len(part) / max(len(outcomes), 1):.0%}" for part in (found, some, every)]
    calls = Counter(verdict for verdicts in found for verdict in verdicts)
    counts = " / ".join(str(calls[verdict]) for verdict in ("same", "differs", "unknown"))
    return f"| {name} | {len(outcomes)} | {' | '.join(shares)} | {counts} |"


def review(outcomes: list[Outcome]) -> None:
    """Draws one `differs` from each of some commits, and prints those that have no label."""
    labels = {(r["commit"], r["call"]): r for r in read_rows(LABELS)}
    draw = random.Random(1)
    differing = [outcome for outcome in outcomes if "differs" in outcome.verdicts]
    known = []
    for outcome in draw.sample(differing, min(SAMPLE, len(differing))):
        call = draw.choice([call for call in outcome.calls if call["verdict"] == "differs"])
        key = (outcome.case.commit, f"{call['path']}:{call['line']}")
        if key in labels:
            known.append(labels[key])
        else:
            said = [difference["message"] for difference in call["differences"]]
            place = {"repo": outcome.case.project.repo, "commit": key[0], "call": key[1]}
            print(json.dumps({**place, "helper": outcome.case.helper, "said": said}))
    real, matter = (sum(label[key] for label in known) for key in ("real", "matters"))
    print(f"Of {len(known)} differences with a label, {real} are real and {matter} can matter")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    toolbox.add_binary_option(parser)
    corpus.add_language_option(parser, LANGUAGES)
    Clones.add_options(parser)
    add_part_option(parser)
    options = parser.parse_args()
    languages = corpus.languages(options)
    cases = [case for case in read_cases(options.part, languages) if case.kind == "extract"]
    clones = Clones(options.clones, options.host)
    # Two threads must not fetch the same project.
    for case in cases:
        clones.of(case.project.repo)
    with ThreadPoolExecutor(2) as pool:
        outcomes = list(pool.map(partial(measure, toolbox.clonecfg(options.binary), clones), cases))

    print("| Language | Commits | Found | A verdict | For all calls | Same / differs / unknown |")
    print("| --- | ---: | ---: | ---: | ---: | ---: |")
    for language in (*languages, "all"):
        own = [each for each in outcomes if language in (each.case.project.language, "all")]
        print(row(title(language), own))
    for kind in KINDS:
        edits = [(each.case, line) for each in outcomes for own, line in each.edits if own == kind]
        print(f"Edited {kind}s: {sum(line is None for _, line in edits)} of {len(edits)} seen")
        print(*(f"  {case.folder} {line}\n" for case, line in edits if line), sep="", end="")
    review(outcomes)
    return 0


if __name__ == "__main__":
    exit_with(main)
