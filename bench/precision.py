"""Measures precision: draws pairs from the groups of whole projects, and scores their labels."""

import argparse
import random
import textwrap
from pathlib import Path
from typing import Any

from parts import labels
from parts.languages import LANGUAGES, title
from parts.programs import scanner, toolbox
from parts.projects import Clones, add_part_option, projects, write_rows
from parts.script import TARGET, BenchError, exit_with, note, positive

FIRST = 10
# Of a longer copy, a sheet shows so many lines from its start and from its end.
HEAD, TAIL = 24, 8
WIDTH = 150


def excerpt(folder: Path, member: Any) -> str:
    text = (folder / member["path"]).read_text(encoding="utf-8", errors="replace")
    lines = text.split("\n")[member["start_line"] - 1 : member["end_line"]]
    lines = [line.rstrip().expandtabs(2)[:WIDTH] for line in lines if line.strip()]
    if len(lines) > HEAD + TAIL + 2:
        lines[HEAD:-TAIL] = [f"[... {len(lines) - HEAD - TAIL} more lines ...]"]
    return f"--- {labels.written(member)} in {member['name']}\n" + textwrap.dedent("\n".join(lines))


def draw(options: argparse.Namespace) -> int:
    if options.output.exists():
        raise BenchError(f"{options.output} may hold labels; move it or change --output")
    binary, clones = toolbox.clonecfg(options.binary), Clones(options.clones, options.host)
    chance, chosen = random.Random(options.seed), projects(options.part).values()
    drawn: list[tuple[Any, str]] = []
    for language in LANGUAGES:
        own = [project for project in chosen if project.language == language]
        for position, project in enumerate(own):
            with clones.source(project) as folder:
                found = scanner.scan(binary, folder, options.flag)["groups"]
                groups = [group for group in found if not group["in_tests"]]
                # The projects of a language have equal shares, however many groups each has.
                share = min(len(range(position, options.size, len(own))), len(groups))
                samples = {"first": groups[:FIRST], "random": chance.sample(groups, share)}
                for sample, group in ((s, group) for s in samples for group in samples[s]):
                    members = [group["members"][0], chance.choice(group["members"][1:])]
                    places = [labels.written(member) for member in members]
                    row = {"repo": project.repo, "places": places, "sample": sample, "label": None}
                    drawn.append((row, "\n".join(excerpt(folder, member) for member in members)))
    # A reader must not be able to tell how a pair was drawn.
    chance.shuffle(drawn)
    for number, (pair, text) in enumerate(drawn, 1):
        print(f"### {number} ({pair['repo']})\n{text}\n")
    write_rows(options.output, [pair for pair, _ in drawn])
    note(f"wrote {len(drawn)} blank labels to {options.output}")
    return 0


def cells(pairs: list[labels.Pair]) -> list[str]:
    shares = (sum(pair.label >= level for pair in pairs) / max(len(pairs), 1) for level in (1, 2))
    return [str(len(pairs)), *(f"{share:.0%}" for share in shares)]


def score(options: argparse.Namespace) -> int:
    pairs, known = labels.read_pairs(options.file), projects()
    print("| Language | Random | True | Worth acting on | First ten | True | Worth acting on |")
    print("| --- |" + " ---: |" * 6)
    for language in (*LANGUAGES, "all"):
        own = [pair for pair in pairs if language in (known[pair.repo].language, "all")]
        samples = ([pair for pair in own if pair.sample == name] for name in ("random", "first"))
        row = [title(language), *(cell for sample in samples for cell in cells(sample))]
        print(f"| {' | '.join(row)} |")
    return 0


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    commands = parser.add_subparsers(required=True)
    drawer = commands.add_parser("draw", help="print pairs with their source, for labelling")
    toolbox.add_binary_option(drawer)
    Clones.add_options(drawer)
    add_part_option(drawer)
    drawer.add_argument("--seed", type=int, default=1, help="decides the sample (default: 1)")
    drawer.add_argument("--size", type=positive, default=60, help="per language (default: 60)")
    drawer.add_argument("--flag", action="append", default=[], help="for the scan; repeatable")
    drawer.add_argument(
        "--output",
        type=Path,
        default=TARGET / "labels.jsonl",
        help="where the blank labels go (default: target/labels.jsonl)",
    )
    drawer.set_defaults(job=draw)
    scorer = commands.add_parser("score", help="print the precision that some labels give")
    scorer.add_argument("file", type=Path, nargs="?", default=labels.FOLDER / "held-out.jsonl")
    scorer.set_defaults(job=score)
    options = parser.parse_args()
    return int(options.job(options))


if __name__ == "__main__":
    exit_with(main)
