"""Measures precision: draws pairs from the groups of whole projects, and scores their labels."""

import argparse
import random
from pathlib import Path

from parts import corpus, labels
from parts.languages import LANGUAGES, title
from parts.programs import scanner, toolbox
from parts.projects import Clones, add_part_option, projects
from parts.script import TARGET, exit_with, positive

FIRST = 10


def draw(options: argparse.Namespace) -> int:
    labels.refuse_to_overwrite(options.output)
    binary, clones = toolbox.clonecfg(options.binary), Clones(options.clones, options.host)
    chance, chosen = random.Random(options.seed), projects(options.part).values()
    drawn: list[labels.Blank] = []
    for language in corpus.languages(options):
        own = [project for project in chosen if project.language == language]
        for position, project in enumerate(own):
            with clones.source(project) as folder:
                found = scanner.scan(binary, folder, options.flag)["groups"]
                groups = [g for g in found if not g["in_tests"] and g["matched_by"] == "graph"]
                # The projects of a language have equal shares, however many groups each has.
                share = min(len(range(position, options.size, len(own))), len(groups))
                samples = {"first": groups[:FIRST], "random": chance.sample(groups, share)}
                for sample, group in ((s, group) for s in samples for group in samples[s]):
                    members = [group["members"][0], chance.choice(group["members"][1:])]
                    drawn.append(labels.blank(project.repo, folder, members, sample))
    labels.print_sheet(drawn, chance, options.output)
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
    corpus.add_language_option(drawer, LANGUAGES)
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
