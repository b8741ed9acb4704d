"""Checks that no file of the projects gets a syntax warning if its language's parser accepts it.

Every project is read in every language, and not only in its main one. Exits with 1 if a file does.
"""

import argparse
import re
import tempfile
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from parts.languages import COMPONENTS, EXTENSIONS
from parts.programs import scanner, toolbox
from parts.programs.parsers import PARSERS
from parts.programs.process import attempt
from parts.projects import Clones, projects
from parts.script import exit_with, note

# Takes a folder and paths that are relative to it, and gives those that the parser rejects.
Judge = Callable[[Path, list[Path]], set[str]]

# Only a nightly rustc stops after parsing, and the variable makes any rustc act as one.
RUSTC = ["env", "RUSTC_BOOTSTRAP=1", "rustc", "-Zparse-crate-root-only"]
GCC = ["gcc", "-fsyntax-only", "-w", "-fpermissive"]


def compiler(command: list[str], dialects: list[str]) -> Judge:
    """Rejects a file on which the command fails with each of the dialects' flags."""

    def accepts(folder: Path, path: Path) -> bool:
        runs = (attempt([*command, dialect, folder / path]) for dialect in dialects)
        return any(done.returncode == 0 for done in runs)

    return lambda folder, paths: {path.as_posix() for path in paths if not accepts(folder, path)}


JUDGES: dict[str, Judge] = {
    **{name: PARSERS[name].rejected for name in ("python", "typescript", "go", "java", "csharp")},
    "kotlin": PARSERS["kotlin"].rejected,
    "php": PARSERS["php"].rejected,
    "ruby": PARSERS["ruby"].rejected,
    "rust": compiler(RUSTC, ["--edition=2024", "--edition=2021", "--edition=2015"]),
    "c": compiler([*GCC, "-xc"], ["-std=gnu2x", "-std=gnu89"]),
    "cpp": compiler([*GCC, "-xc++"], ["-std=gnu++23", "-std=gnu++11"]),
}
# The warnings that call code broken, and not those about a comment or a limit.
FAULT = re.compile("syntax error|binary data|grammar cannot read")


@dataclass
class Tally:
    """What was seen of one language."""

    files: int = 0
    # How many files got a warning, and are rejected by the parser too.
    broken: int = 0
    # The first warning of each file that the parser accepts.
    false_warnings: list[str] = field(default_factory=list)

    def add(self, binary: Path, language: str, folder: Path, title: str) -> None:
        endings = endings_of(language)
        count = sum(file.name.endswith(endings) and file.is_file() for file in folder.rglob("*"))
        if count == 0:
            return
        first: dict[str, scanner.Warned] = {}
        for warned in scanner.warnings(binary, folder, language):
            if FAULT.search(warned.message) and warned.path.endswith(endings):
                first.setdefault(warned.path, warned)
        rejected = JUDGES[language](folder, list(map(Path, first))) if first else set()
        self.files += count
        self.broken += len(rejected)
        self.false_warnings += [
            f"{title}/{path}:{warned.line}: {warned.message}"
            for path, warned in first.items()
            if path not in rejected
        ]


def endings_of(language: str) -> tuple[str, ...]:
    return EXTENSIONS[language] + COMPONENTS.get(language, ())


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    Clones.add_options(parser)
    toolbox.add_binary_option(parser)
    parser.add_argument(
        "--language", action="append", choices=JUDGES, help="only this one; can be repeated"
    )
    parser.add_argument(
        "folders", nargs="*", type=Path, metavar="FOLDER", help="read these, and not the projects"
    )
    options = parser.parse_args()

    binary = toolbox.clonecfg(options.binary)
    clones = Clones(options.clones, options.host)
    languages = options.language or list(JUDGES)
    endings = tuple(ending for language in languages for ending in endings_of(language))
    tallies: defaultdict[str, Tally] = defaultdict(Tally)

    def read(folder: Path, title: str) -> None:
        note(f"reading {title}")
        for language in languages:
            tallies[language].add(binary, language, folder.resolve(), title)

    for folder in options.folders:
        if not folder.is_dir():
            parser.error(f"{folder} is not a folder")
        read(folder, folder.as_posix())
    for project in () if options.folders else projects().values():
        with tempfile.TemporaryDirectory() as scratch:
            folder = Path(scratch)
            clones.write(project.repo, project.commit, folder, lambda path: path.endswith(endings))
            scanner.mark_root(folder)
            read(folder, project.repo)

    for language, tally in tallies.items():
        print(
            f"{language}: {len(tally.false_warnings)} of {tally.files} files get a false warning; "
            f"{tally.broken} more get one and are rejected by the parser",
            *(f"  {warning}" for warning in tally.false_warnings),
            sep="\n",
        )
    return 1 if any(tally.false_warnings for tally in tallies.values()) else 0


if __name__ == "__main__":
    exit_with(main)
