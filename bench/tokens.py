"""Measures the groups that tokens match: how many are true, and what jscpd finds that they lack."""

import argparse
import random
from pathlib import Path
from typing import Any

from parts import labels
from parts.programs import detectors, scanner, toolbox
from parts.projects import Clones, Project, add_part_option, projects
from parts.script import TARGET, exit_with, positive

FOLDER = labels.FOLDER / "tokens"
# Held-out applications, each in another language.
APPLICATIONS = (
    "matrix-org/synapse",
    "rust-lang/crates.io",
    "excalidraw/excalidraw",
    "caddyserver/caddy",
    "apolloconfig/apollo",
    "util-linux/util-linux",
)
LONGEST = 30
# jscpd's names for data and prose, which clonecfg scans only on request.
NOT_SOURCE = "json json5 yaml toml ini properties csv markdown asciidoc rest txt text gettext diff"
DATA_ENDINGS = (".xml", ".svg", ".xsd")


def chosen(options: argparse.Namespace) -> list[Project]:
    known = projects(options.part)
    return (
        [known[repo] for repo in APPLICATIONS] if options.part == "held-out" else [*known.values()]
    )


def our_pairs(options: argparse.Namespace, folder: Path, chance: random.Random) -> list[list[Any]]:
    found = scanner.scan(toolbox.clonecfg(options.binary), folder, options.flag)["groups"]
    groups = [g for g in found if g["matched_by"] == "tokens" and not g["in_tests"]]
    drawn = chance.sample(groups, min(options.size, len(groups)))
    return [[group["members"][0], chance.choice(group["members"][1:])] for group in drawn]


def longest_of_jscpd(folder: Path) -> list[list[Any]]:
    def member(side: Any) -> Any:
        # A part of a file in another format has that format after its path.
        path = Path(side["name"].split(":")[0]).relative_to(folder)
        return {"path": path.as_posix(), "start_line": side["start"], "end_line": side["end"]}

    def is_source(pair: Any) -> bool:
        path = member(pair["firstFile"])["path"]
        is_data = path.endswith((*DATA_ENDINGS, ".md", ".mdx"))
        return pair["format"] not in NOT_SOURCE.split() and not is_data

    pairs = sorted(filter(is_source, detectors.jscpd_pairs(folder)), key=lambda it: -it["lines"])
    return [[member(pair["firstFile"]), member(pair["secondFile"])] for pair in pairs[:LONGEST]]


def draw(options: argparse.Namespace) -> int:
    labels.refuse_to_overwrite(options.output)
    clones = Clones(options.clones, options.host)
    chance = random.Random(options.seed)
    drawn: list[labels.Blank] = []
    for project in chosen(options):
        with clones.whole(project) as folder:
            for pair in our_pairs(options, folder, chance):
                drawn.append(labels.blank(project.repo, folder, pair, "random"))
            for pair in longest_of_jscpd(folder) if options.part == "held-out" else ():
                drawn.append(labels.blank(project.repo, folder, pair, "jscpd"))
    labels.print_sheet(drawn, chance, options.output)
    return 0


def is_reported(pair: labels.Pair, groups: list[Any]) -> bool:
    """Whether the groups that have a copy in each place cover half the lines of each."""

    def lines(member: Any, place: labels.Place) -> set[int]:
        path, start, end = place
        own = range(max(start, member["start_line"]), min(end, member["end_line"]) + 1)
        return set(own) if member["path"] == path else set()

    covered: list[set[int]] = [set(), set()]
    for group in groups:
        sides = [[lines(member, place) for member in group["members"]] for place in pair.places]
        touching = [{at for at, own in enumerate(side) if own} for side in sides]
        if all(touching) and len(touching[0] | touching[1]) > 1:
            covered = [known.union(*side) for known, side in zip(covered, sides, strict=True)]
    lengths = (end + 1 - start for _, start, end in pair.places)
    return all(2 * len(own) >= length for own, length in zip(covered, lengths, strict=True))


def score(options: argparse.Namespace) -> int:
    binary = toolbox.clonecfg(options.binary)
    clones = Clones(options.clones, options.host)
    pairs = labels.read_pairs(options.file)
    rows = []
    for repo in sorted({pair.repo for pair in pairs}):
        ours = [pair for pair in pairs if (pair.repo, pair.sample) == (repo, "random")]
        theirs = [p for p in pairs if (p.repo, p.sample) == (repo, "jscpd") and p.label > 0]
        with clones.whole(projects()[repo]) as folder:
            groups = scanner.scan(binary, folder)["groups"]
        missed = [pair for pair in theirs if not is_reported(pair, groups)]
        for pair in missed:
            print(f"missed in {repo}: {pair.places}")
        true, worth = (sum(pair.label >= level for pair in ours) for level in (1, 2))
        rows.append((repo, [len(ours), true, worth, len(theirs), len(theirs) - len(missed)]))
    rows.append(("All", [sum(column) for column in zip(*(row for _, row in rows), strict=True)]))
    print("| Project | Our groups | True | Worth acting on | jscpd's, true | Reported |")
    print("| --- |" + " ---: |" * 5)
    for name, counts in rows:
        print(f"| {name} | {' | '.join(map(str, counts))} |")
    return 0


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    commands = parser.add_subparsers(required=True)
    drawer = commands.add_parser("draw", help="print pairs with their source, for labelling")
    add_part_option(drawer)
    drawer.add_argument("--seed", type=int, default=1, help="decides the sample (default: 1)")
    drawer.add_argument("--size", type=positive, default=30, help="per project (default: 30)")
    drawer.add_argument("--flag", action="append", default=[], help="for the scan; repeatable")
    drawer.add_argument("--output", type=Path, default=TARGET / "labels.jsonl", help="for labels")
    drawer.set_defaults(job=draw)
    scorer = commands.add_parser("score", help="print the precision and the recall")
    scorer.add_argument("file", type=Path, nargs="?", default=FOLDER / "held-out.jsonl")
    scorer.set_defaults(job=score)
    for command in (drawer, scorer):
        toolbox.add_binary_option(command)
        Clones.add_options(command)
    options = parser.parse_args()
    return int(options.job(options))


if __name__ == "__main__":
    exit_with(main)
