"""Measures precision: shows groups from the corpus for labelling, and scores the labels."""

import argparse
import difflib
import json
import random
import re
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path
from typing import Any, Self

from parts import corpus
from parts.languages import LANGUAGES, title
from parts.programs import scanner, toolbox
from parts.scoring import COVERAGE_PERCENT
from parts.script import ROOT, TARGET, BenchError, exit_with, note, positive

LABELS = ROOT / "bench" / "labels"
OTHERS_SHOWN = 3
LONGEST_COMMENT_SHOWN = 2
# A block comment of three lines or more that starts its line. The group is its first line.
LONG_BLOCK_COMMENT = re.compile(
    r"^([ \t]*/\*(?:(?!\*/).)*)(?:\n(?:(?!\*/).)*){2,}\*/", re.MULTILINE
)
# A triple-quoted string that starts the line after a colon. Other strings are code, so stay.
DOCSTRING = re.compile(r"""(:[ \t]*(?:#[^\n]*)?\n\s*)[rRuU]?("{3}|'{3}).*?\2""", re.DOTALL)


@dataclass(frozen=True)
class Place:
    path: str
    start_line: int
    end_line: int

    @classmethod
    def of(cls, member: Any) -> Self:
        return cls(member["path"], member["start_line"], member["end_line"])

    @classmethod
    def parse(cls, text: str) -> Self:
        path, lines = text.rsplit(":", 1)
        start, end = lines.split("-")
        return cls(path, int(start), int(end))

    def __str__(self) -> str:
        return f"{self.path}:{self.start_line}-{self.end_line}"

    def covers(self, other: Self) -> bool:
        shared = min(self.end_line, other.end_line) - max(self.start_line, other.start_line) + 1
        length = other.end_line - other.start_line + 1
        return self.path == other.path and 100 * shared >= COVERAGE_PERCENT * length


@dataclass(frozen=True)
class Label:
    language: str
    places: list[Place]
    verdict: bool

    def is_among(self, groups: list[list[Place]]) -> bool:
        """Whether one of the groups covers two of the labelled copies.

        This compares lines, because group ids change whenever clonecfg builds graphs differently.
        """
        return any(
            sum(any(member.covers(place) for member in group) for place in self.places) >= 2
            for group in groups
        )


@contextmanager
def isolated(folder: Path) -> Iterator[Path]:
    """A copy outside the checkout, so that no ignore rule, setting or cache affects the scan."""
    with tempfile.TemporaryDirectory() as scratch:
        root = Path(scratch).resolve() / "corpus"
        shutil.copytree(folder, root)
        scanner.mark_root(root)
        yield root


def production_groups(binary: Path, folder: Path) -> list[Any]:
    return [group for group in scanner.scan(binary, folder)["groups"] if not group["in_tests"]]


def draw(groups: list[Any], seed: int, size: int) -> list[Any]:
    """A random sample that does not depend on the ranking."""
    ordered = sorted(groups, key=lambda group: sorted(str(Place.of(m)) for m in group["members"]))
    return random.Random(seed).sample(ordered, min(size, len(ordered)))


def excerpt(root: Path, place: Place, language: str) -> list[str]:
    """The lines of a copy, without its margin, blank lines, docstrings and long comments."""
    lines = (root / place.path).read_text(encoding="utf-8", errors="replace").split("\n")
    text = "\n".join(lines[place.start_line - 1 : place.end_line])
    if language == "python":
        text = DOCSTRING.sub(r"\1\2...\2", text)
    else:
        text = LONG_BLOCK_COMMENT.sub(r"\1 [...] */", text)
    margin = text[: len(text) - len(text.lstrip(" \t"))]
    lines = [line.removeprefix(margin) for line in text.split("\n") if line.strip()]
    mark = "#" if language == "python" else "//"
    shown = []
    for is_comment, members in groupby(lines, key=lambda line: line.lstrip().startswith(mark)):
        run = list(members)
        is_long = is_comment and len(run) > LONGEST_COMMENT_SHOWN
        shown += [f"{run[0]} [...]"] if is_long else run
    return shown


def describe(group: Any, root: Path, language: str) -> Iterator[str]:
    """A heading, the first copy, and the copies that are least like it."""
    first, *others = members = group["members"]

    def source(member: Any) -> list[str]:
        return excerpt(root, Place.of(member), language)

    words = " ".join(source(first)).split()

    def likeness(member: Any) -> float:
        return difflib.SequenceMatcher(None, words, " ".join(source(member)).split()).ratio()

    yield (
        f"### {group['id']}: {group['scope']}, {group['kind']}, size {group['size']}, "
        f"similarity {group['similarity']}, {len(members)} copies"
    )
    for member in [first, *sorted(others, key=likeness)[:OTHERS_SHOWN]]:
        yield f"--- {Place.of(member)} {member['name']}"
        yield from source(member)


def blank_label(group: Any, language: str, sample: str, seed: int | None) -> dict[str, Any]:
    return {
        "language": language,
        "sample": sample,
        "seed": seed,
        **{key: group[key] for key in ("id", "scope", "kind", "size")},
        "members": [str(Place.of(member)) for member in group["members"]],
        "verdict": None,
        "reason": "",
        "labelled_by": "model",
    }


def show(options: argparse.Namespace) -> int:
    seed = None if options.top else options.seed
    sample = options.name or (f"top-{options.top}" if options.top else f"seed-{seed}")
    skeleton = options.skeleton or TARGET / "labels" / f"{sample}.jsonl"
    if skeleton.exists() and re.search(r'"verdict":\s*(true|false)', skeleton.read_text()):
        raise BenchError(f"{skeleton} holds verdicts; move it or change --skeleton")
    binary = toolbox.clonecfg(options.binary)
    labels = []
    for language in corpus.languages(options):
        with isolated(corpus.fetch(options.corpus, language)) as root:
            for part in corpus.packages(language) if options.top else [""]:
                found = production_groups(binary, root / part)
                chosen = found[: options.top] if seed is None else draw(found, seed, options.size)
                print(f"## {part or language}: {len(chosen)} of {len(found)} groups\n")
                for group in chosen:
                    print(*describe(group, root, language), "", sep="\n")
                    labels.append(blank_label(group, language, sample, seed))
    skeleton.parent.mkdir(parents=True, exist_ok=True)
    skeleton.write_text("".join(f"{json.dumps(label)}\n" for label in labels))
    note(f"wrote {len(labels)} blank labels to {skeleton}")
    return 0


def read_labels(path: Path) -> Iterator[Label]:
    for number, line in enumerate(path.read_text(encoding="utf-8").split("\n"), 1):
        if not line.strip():
            continue
        try:
            row = json.loads(line)
            places = [Place.parse(member) for member in row["members"]]
            label = Label(row["language"], places, row["verdict"])
        except (AttributeError, KeyError, TypeError, ValueError) as error:
            raise BenchError(f"{path}:{number}: not a label ({error!r})") from error
        if label.language not in LANGUAGES:
            raise BenchError(f"{path}:{number}: unknown language {label.language!r}")
        if not isinstance(label.verdict, bool):
            raise BenchError(f"{path}:{number}: the verdict must be true or false")
        if not label.verdict and not row.get("reason"):
            raise BenchError(f"{path}:{number}: a false verdict needs a reason")
        yield label


def tally(labels: list[Label]) -> list[str]:
    """The cells for groups, true groups and precision."""
    true = sum(label.verdict for label in labels)
    return [str(len(labels)), str(true), f"{true / len(labels):.1%}" if labels else "-"]


def score(options: argparse.Namespace) -> int:
    files = {path: list(read_labels(path)) for path in options.files or LABELS.glob("*.jsonl")}
    if not files:
        raise BenchError(f"{LABELS} holds no label files")
    binary = toolbox.clonecfg(options.binary)
    labelled = {label.language for labels in files.values() for label in labels}
    current = {}
    for language in filter(labelled.__contains__, corpus.languages(options)):
        with isolated(corpus.fetch(options.corpus, language)) as root:
            groups = production_groups(binary, root)
        current[language] = [[Place.of(member) for member in group["members"]] for group in groups]

    head = ["Groups", "True", "Precision", "Still reported", "True of those", "Precision of those"]
    rows = [["Labels", "Language", *head], ["---", "---", *["---:"] * len(head)]]
    for path in sorted(files):
        for language, groups in current.items():
            if labels := [label for label in files[path] if label.language == language]:
                kept = [label for label in labels if label.is_among(groups)]
                rows.append([path.stem, title(language), *tally(labels), *tally(kept)])
    print(*(f"| {' | '.join(cells)} |" for cells in rows), sep="\n")
    return 0


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    commands = parser.add_subparsers(dest="command", required=True)
    shower = commands.add_parser("show", help="print groups with their source, for labelling")
    scorer = commands.add_parser("score", help="print the precision that the labels give")
    for command in (shower, scorer):
        corpus.add_options(command)
        toolbox.add_binary_option(command)
    shower.add_argument("--seed", type=int, default=1, help="decides the sample (default: 1)")
    amount = shower.add_mutually_exclusive_group()
    amount.add_argument(
        "--size", type=positive, default=100, metavar="N", help="groups per language (default: 100)"
    )
    amount.add_argument(
        "--top", type=positive, metavar="N", help="the first N groups of each package, not a sample"
    )
    shower.add_argument("--name", help="the sample's name in the labels (default: seed-N or top-N)")
    shower.add_argument(
        "--skeleton",
        type=Path,
        metavar="FILE",
        help="where the blank labels go (default: target/labels/NAME.jsonl)",
    )
    scorer.add_argument(
        "files", type=Path, nargs="*", metavar="FILE", help="labels (default: bench/labels/*.jsonl)"
    )
    return parser.parse_args()


def main() -> int:
    options = parse_options()
    return show(options) if options.command == "show" else score(options)


if __name__ == "__main__":
    exit_with(main)
