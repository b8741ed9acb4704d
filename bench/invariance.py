"""Checks that reformatting changes no fingerprint in the corpus, at any strictness.

Also checks that clonecfg finds exactly the Python functions that `ast` finds.
Exits with 1 if anything differs.
"""

import argparse
import ast
import hashlib
import shutil
import sys
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from parts import corpus
from parts.programs import formatters, scanner, toolbox
from parts.programs.process import run
from parts.script import TARGET, BenchError, exit_with, note

STRICTNESS = ("strict", "balanced", "loose")
# Much narrower than the corpus, so that most statements wrap differently.
PYTHON_WIDTH = 60
RUST_WIDTH = 70
STAMP = "invariance.stamp"


@dataclass(frozen=True)
class Layout:
    """One way to format the corpus.

    `rewrite` returns None for a file that it cannot handle. `recipe` returns the formatter's
    version and settings; when they change, the formatted copy is made again.
    """

    name: str
    rewrite: Callable[[Path], bytes | None]
    recipe: Callable[[], str]


def _ruff(file: Path) -> bytes | None:
    return formatters.with_ruff(file.read_bytes(), PYTHON_WIDTH)


def _unparse(file: Path) -> bytes | None:
    return formatters.with_unparse(file.read_bytes())


def _rustfmt(file: Path) -> bytes | None:
    return formatters.with_rustfmt(file.read_bytes(), formatters.rust_edition(file), RUST_WIDTH)


# The original is copied too, so that both sides are scanned under the same conditions.
ORIGINAL = Layout("original", Path.read_bytes, lambda: "")
LAYOUTS = {
    "python": (
        Layout("ruff", _ruff, lambda: f"{toolbox.VERSIONS['ruff']} {PYTHON_WIDTH}"),
        Layout("unparse", _unparse, lambda: sys.version),
    ),
    "rust": (Layout("rustfmt", _rustfmt, lambda: f"{run(['rustfmt', '--version'])} {RUST_WIDTH}"),),
}


@dataclass(frozen=True)
class Copy:
    folder: Path
    # Files that the formatter rejected. They stay as they were, and so prove nothing.
    rejected: list[str]


def make_copy(source: Path, language: str, layout: Layout, work: Path) -> Copy:
    """Writes the corpus in one layout, unless `work` holds an up-to-date copy."""
    files = corpus.source_files(source, language)
    digest = hashlib.sha256(layout.recipe().encode())
    for file in files:
        digest.update(f"{file.relative_to(source)}\0".encode() + file.read_bytes() + b"\0")

    folder = work / f"{language}-{layout.name}"
    stamp = folder / STAMP
    if stamp.is_file():
        made_from, *rejected = stamp.read_text(encoding="utf-8").split("\n")
        if made_from == digest.hexdigest():
            return Copy(folder, rejected)
        shutil.rmtree(folder)
    elif folder.exists():
        raise BenchError(f"{folder} was not made by this script; move it or change --work")

    note(f"writing {folder}")
    folder.mkdir(parents=True)
    # An empty stamp file says that this script made the folder and has not finished it.
    stamp.touch()
    scanner.mark_root(folder)
    rejected = []
    for file in files:
        relative = file.relative_to(source)
        text = layout.rewrite(file)
        if text is None:
            rejected.append(relative.as_posix())
        (folder / relative).parent.mkdir(parents=True, exist_ok=True)
        (folder / relative).write_bytes(file.read_bytes() if text is None else text)
    if len(rejected) == len(files):
        raise BenchError(f"{layout.name} rejected every file; is it installed and working?")
    stamp.write_text("\n".join([digest.hexdigest(), *rejected]), encoding="utf-8")
    return Copy(folder, rejected)


@dataclass(frozen=True)
class Row:
    line: int
    fingerprint: str


# Path, qualified name, and ordinal among the file's functions of that name.
Functions = dict[tuple[str, str, int], Row]


def read_functions(binary: Path, folder: Path, strictness: str) -> Functions:
    rows = scanner.fingerprints(binary, folder, strictness)
    if not rows:
        raise BenchError(f"clonecfg found no function in {folder}")
    seen: Counter[tuple[str, str]] = Counter()
    functions: Functions = {}
    for row in sorted(rows, key=lambda row: row["start_line"]):
        path, name = row["path"], row["name"]
        functions[path, name, seen[path, name]] = Row(row["start_line"], row["fingerprint"])
        seen[path, name] += 1
    return functions


def scanned_files(binary: Path, folder: Path) -> set[str]:
    return {file["path"] for file in scanner.scan(binary, folder, ["--no-ignore"])["files"]}


def differences(before: Functions, after: Functions, original: Path, copy: Path) -> list[str]:
    def place(folder: Path, path: str, row: Row | None) -> str:
        return f"{folder / path}:{row.line}" if row else f"{folder / path} (missing)"

    found = []
    for key in sorted(before.keys() | after.keys()):
        path, name, _ = key
        old, new = before.get(key), after.get(key)
        if old is None or new is None or old.fingerprint != new.fingerprint:
            found.append(f"{name}: {place(original, path, old)} {place(copy, path, new)}")
    return found


def check_inventory(folder: Path, functions: Functions, unscanned: set[str]) -> bool:
    """Compares the functions that clonecfg found with those that `ast` finds."""
    expected: Counter[tuple[str, int]] = Counter()
    unparsed = set()
    for file in corpus.source_files(folder, "python"):
        path = file.relative_to(folder).as_posix()
        if path in unscanned:
            continue
        tree = formatters.parse_python(file.read_bytes())
        if tree is None:
            unparsed.add(path)
            continue
        for node in ast.walk(tree):
            if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef):
                expected[path, node.lineno] += 1
    found = Counter(
        (path, row.line) for (path, _, _), row in functions.items() if path not in unparsed
    )
    wrong = [f"only ast: {folder / path}:{line}" for path, line in sorted(expected - found)]
    wrong += [f"only clonecfg: {folder / path}:{line}" for path, line in sorted(found - expected)]
    if unparsed:
        report(f"python: ast cannot parse {len(unparsed)} files", sorted(unparsed))
    report(f"python: {len(wrong)} mismatches with the {expected.total()} functions of ast", wrong)
    return not wrong


def report(heading: str, details: list[str]) -> None:
    print(heading, *(f"  {detail}" for detail in details), sep="\n", flush=True)


def check(
    binary: Path, language: str, original: Path, copies: list[Copy], levels: list[str]
) -> bool:
    files = corpus.source_files(original, language)
    unscanned = {file.relative_to(original).as_posix() for file in files}
    unscanned -= scanned_files(binary, original)
    report(f"{language}: {len(unscanned)} of {len(files)} files not scanned", sorted(unscanned))
    for copy in copies:
        if copy.rejected:
            report(f"{copy.folder.name}: {len(copy.rejected)} files not reformatted", copy.rejected)

    passed = True
    for level in levels:
        before = read_functions(binary, original, level)
        if language == "python" and level == levels[0]:
            passed &= check_inventory(original, before, unscanned)
        for copy in copies:
            # `ast.unparse` drops the comment that marks a file as generated.
            after = {
                key: row
                for key, row in read_functions(binary, copy.folder, level).items()
                if key[0] not in unscanned
            }
            changed = differences(before, after, original, copy.folder)
            report(f"{copy.folder.name}, {level}: {len(changed)} of {len(before)} differ", changed)
            passed &= not changed
    return passed


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    corpus.add_options(parser)
    toolbox.add_binary_option(parser)
    parser.add_argument(
        "--work",
        type=Path,
        default=TARGET / "reformatted",
        metavar="DIR",
        help="where the copies are kept between runs (default: target/reformatted)",
    )
    parser.add_argument("--strictness", choices=STRICTNESS, help="only this one (default: all)")
    parser.add_argument("--prepare", action="store_true", help="write the copies and stop")
    options = parser.parse_args()

    binary = None if options.prepare else toolbox.clonecfg(options.binary)
    levels = [options.strictness] if options.strictness else list(STRICTNESS)
    work = options.work.resolve()
    passed = True
    for language in corpus.languages(options):
        source = corpus.fetch(options.corpus, language)
        if work.is_relative_to(source):
            raise BenchError(f"--work must lie outside the corpus folder {source}")
        original = make_copy(source, language, ORIGINAL, work)
        copies = [make_copy(source, language, layout, work) for layout in LAYOUTS[language]]
        if binary is not None:
            passed &= check(binary, language, original.folder, copies, levels)
    return 0 if passed else 1


if __name__ == "__main__":
    exit_with(main)
