"""Makes the model: the features of the labelled pairs, and the weights that fit them."""

import argparse
import csv
import json
from dataclasses import dataclass
from pathlib import Path

from parts import labels, regression
from parts.programs import toolbox
from parts.programs.process import run
from parts.projects import Clones, projects
from parts.script import ROOT, BenchError, exit_with, note

SOURCE = ROOT / "src" / "detect" / "model"
# Each pair is seen in its whole project, and in a project of just its own files.
SETTINGS = ("whole", "alone")
# The least label of a pair that is true, and of one that is worth acting on.
LEVELS = (1, 2)
FOLDS = 5


@dataclass(frozen=True)
class Model:
    """The files of the model for one value of `matched_by`."""

    labels: Path
    weights: Path

    @property
    def pairs(self) -> Path:
        return self.labels / "tuning.jsonl"

    @property
    def features(self) -> Path:
        return self.labels / "features.csv"


MODELS = {
    "graph": Model(labels.FOLDER, SOURCE / "weights.rs"),
    "tokens": Model(labels.FOLDER / "tokens", SOURCE / "token_weights.rs"),
}


@dataclass(frozen=True)
class Example:
    repo: str
    setting: str
    label: int
    features: list[float]


def extract(options: argparse.Namespace) -> int:
    program = options.program or toolbox.build("--example", "features")
    model = MODELS[options.matched_by]
    clones, pairs = Clones(options.clones, options.host), labels.read_pairs(model.pairs)
    files_of = clones.source if options.matched_by == "graph" else clones.whole
    rows: list[list[object]] = []
    for project in projects("tuning").values():
        own = {line: pair for line, pair in enumerate(pairs, 1) if pair.repo == project.repo}
        if not own:
            continue
        note(f"reading {project.repo}")
        places = json.dumps([pair.places for pair in own.values()]).encode()
        with files_of(project) as folder:
            answer = json.loads(run([program, folder, options.matched_by], stdin=places))
        for line, both in zip(own, answer["pairs"], strict=True):
            for setting, values in zip(SETTINGS, both or (), strict=False):
                rows.append([line, setting, *(f"{round(value, 3):g}" for value in values)])
    with model.features.open("w", newline="", encoding="utf-8") as file:
        header = ["pair", "project", *answer["names"]]
        csv.writer(file, lineterminator="\n").writerows([header, *rows])
    note(f"wrote the features of {len(rows) // 2} of {len(pairs)} pairs to {model.features}")
    return 0


def read_examples(model: Model) -> tuple[list[str], list[Example]]:
    pairs = labels.read_pairs(model.pairs)
    with model.features.open(newline="", encoding="utf-8") as file:
        header, *rows = csv.reader(file)
    examples = []
    for line, setting, *values in rows:
        pair = pairs[int(line) - 1]
        examples.append(Example(pair.repo, setting, pair.label, list(map(float, values))))
    return header[2:], examples


def fitted(examples: list[Example], level: int) -> list[float]:
    return regression.fit([e.features for e in examples], [e.label >= level for e in examples])


def source_of_weights(model: Model) -> str:
    names, examples = read_examples(model)
    columns = zip(*(fitted(examples, level) for level in LEVELS), strict=True)
    base, *weights = (f"[{round(true, 3)}, {round(worth, 3)}]" for true, worth in columns)
    return "".join(
        [
            "//! Written by `python3 bench/model.py fit`.",
            " Each pair is for the confidence and the worth.\n\n",
            "// A fitted number may happen to look like a constant of mathematics.\n",
            "#![allow(clippy::approx_constant)]\n\n",
            f"pub const BASE: [f32; 2] = {base};\n\n",
            f"pub const WEIGHTS: [(&str, [f32; 2]); {len(names)}] = [\n",
            *(f'    ("{name}", {pair}),\n' for name, pair in zip(names, weights, strict=True)),
            "];\n",
        ]
    )


def fit(options: argparse.Namespace) -> int:
    for model in MODELS.values():
        text = source_of_weights(model)
        if not options.check:
            model.weights.write_text(text, encoding="utf-8")
        elif model.weights.read_text(encoding="utf-8") != text:
            cure = "run `python3 bench/model.py fit`"
            raise BenchError(f"{model.weights} is not what the labels give; {cure}")
    return 0


def areas(examples: list[Example], level: int) -> list[str]:
    """For each setting, the area under the curve on projects that the fit did not see."""
    repos = sorted({example.repo for example in examples})
    guessed: list[tuple[Example, float]] = []
    for unseen in (repos[fold::FOLDS] for fold in range(FOLDS)):
        weights = fitted([e for e in examples if e.repo not in unseen], level)
        guessed += [
            (e, regression.predict(weights, e.features)) for e in examples if e.repo in unseen
        ]
    cells = []
    for setting in SETTINGS:
        own = [(guess, e.label >= level) for e, guess in guessed if e.setting == setting]
        cells.append(f"{regression.area_under_curve(*map(list, zip(*own, strict=True))):.3f}")
    return cells


def validate(options: argparse.Namespace) -> int:
    names, examples = read_examples(MODELS[options.matched_by])
    print("| Features | True | True, files alone | Worth acting on | The same, files alone |")
    print("| --- |" + " ---: |" * 4)
    rarity = names.index("rarity of the shared phrases")
    choices = {
        "All": list(range(len(names))),
        "All but the rarity": [position for position in range(len(names)) if position != rarity],
        "Only the rarity": [rarity],
    }
    for title, kept in choices.items():
        cut = [Example(e.repo, e.setting, e.label, [e.features[k] for k in kept]) for e in examples]
        print(f"| {title} | {' | '.join(cell for level in LEVELS for cell in areas(cut, level))} |")
    return 0


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    commands = parser.add_subparsers(required=True)
    extractor = commands.add_parser("features", help="work out the features of the labelled pairs")
    Clones.add_options(extractor)
    extractor.add_argument("--program", help="a build of features.rs (default: build it)")
    extractor.set_defaults(job=extract)
    fitter = commands.add_parser("fit", help="fit the weights to the stored features")
    fitter.add_argument("--check", action="store_true", help="only check that they are the same")
    fitter.set_defaults(job=fit)
    validator = commands.add_parser("validate", help="cross-validate the fit by project")
    validator.set_defaults(job=validate)
    for command in (extractor, validator):
        command.add_argument("--matched-by", choices=MODELS, default="graph", help="which model")
    options = parser.parse_args()
    return int(options.job(options))


if __name__ == "__main__":
    exit_with(main)
