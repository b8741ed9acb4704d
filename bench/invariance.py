"""Checks that reformatting changes no fingerprint in the corpus, at any strictness.

Also checks that clonecfg finds the functions that each language's own parser finds.
Exits with 1 if a fingerprint changes, or if too few functions are found.
"""

import argparse
import hashlib
import shutil
import sys
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, fields
from functools import partial
from itertools import zip_longest
from operator import attrgetter
from pathlib import Path

from parts import corpus
from parts.programs import csharp, formatters, kotlin, ruby, scanner, toolbox
from parts.programs.parsers import PARSERS, Parser
from parts.programs.process import run
from parts.script import TARGET, BenchError, exit_with, note

STRICTNESS = ("strict", "balanced", "loose")
# Much narrower than the corpus, so that most statements wrap differently.
PYTHON_WIDTH = 60
RUST_WIDTH = 70
STAMP = "invariance.stamp"
CHECKS = ("functions", "layout")
# The share of its parser's functions that clonecfg must find. In Python the two must be the same.
REQUIRED_SHARE = {"typescript": 0.999, "go": 0.999, "java": 0.999, "c": 0.98, "csharp": 0.995}
REQUIRED_SHARE |= {"cpp": 0.97, "kotlin": 0.995, "php": 0.995, "ruby": 0.995}


@dataclass(frozen=True)
class Layout:
    """One way to format the corpus.

    `rewrite` gives each file's new text, or None if it cannot handle the file. `recipe` returns the
    formatter's version and settings; when they change, the formatted copy is made again.
    """

    name: str
    rewrite: Callable[[list[Path]], Iterable[bytes | None]]
    recipe: Callable[[], str]


def _ruff(file: Path) -> bytes | None:
    return formatters.with_ruff(file.read_bytes(), PYTHON_WIDTH)


def _unparse(file: Path) -> bytes | None:
    return formatters.with_unparse(file.read_bytes())


def _rustfmt(file: Path) -> bytes | None:
    return formatters.with_rustfmt(file.read_bytes(), formatters.rust_edition(file), RUST_WIDTH)


def _gofmt(line_breaks: str) -> Layout:
    program = formatters.GOFMT
    return Layout(
        f"gofmt-{line_breaks}",
        lambda files: formatters.in_one_run(program, files, line_breaks),
        program.recipe,
    )


PRETTIER = Layout(
    "prettier", partial(formatters.in_one_run, formatters.PRETTIER), formatters.PRETTIER.recipe
)
PHP_PLUGIN = "@prettier/plugin-php"
PRETTIER_FOR_PHP = Layout(
    "prettier",
    lambda files: formatters.in_one_run(
        formatters.PRETTIER, files, str(toolbox.npm_package(PHP_PLUGIN))
    ),
    lambda: f"{toolbox.NPM_VERSIONS[PHP_PLUGIN]} {formatters.PRETTIER.recipe()}",
)
CLANG_FORMAT = Layout(
    "clang-format",
    partial(map, formatters.with_clang_format),
    lambda: f"{run(['clang-format', '--version'])} {formatters.CLANG_STYLE}",
)
# The original is copied too, so that both sides are scanned under the same conditions.
ORIGINAL = Layout("original", partial(map, Path.read_bytes), lambda: "")
LAYOUTS = {
    "python": (
        Layout("ruff", partial(map, _ruff), lambda: f"{toolbox.VERSIONS['ruff']} {PYTHON_WIDTH}"),
        Layout("unparse", partial(map, _unparse), lambda: sys.version),
    ),
    "rust": (
        Layout(
            "rustfmt",
            partial(map, _rustfmt),
            lambda: f"{run(['rustfmt', '--version'])} {RUST_WIDTH}",
        ),
    ),
    "typescript": (PRETTIER,),
    "csharp": tuple(
        Layout(f"roslyn-{job}", partial(csharp.rewritten, job), csharp.recipe)
        for job in ("format", "normalize")
    ),
    "go": (_gofmt("joined"), _gofmt("split")),
    "java": (CLANG_FORMAT,),
    "c": (CLANG_FORMAT,),
    "cpp": (CLANG_FORMAT,),
    "kotlin": (Layout("ktlint", kotlin.with_ktlint, kotlin.ktlint_recipe),),
    "php": (PRETTIER_FOR_PHP,),
    "ruby": (Layout("rubocop", ruby.with_rubocop, ruby.rubocop_recipe),),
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
    for file, text in zip(files, layout.rewrite(files), strict=True):
        relative = file.relative_to(source)
        if text is None:
            rejected.append(relative.as_posix())
        (folder / relative).parent.mkdir(parents=True, exist_ok=True)
        (folder / relative).write_bytes(file.read_bytes() if text is None else text)
    if len(rejected) == len(files):
        raise BenchError(f"{layout.name} rejected every file; is it installed and working?")
    stamp.write_text("\n".join([digest.hexdigest(), *rejected]), encoding="utf-8")
    return Copy(folder, rejected)


@dataclass(frozen=True, order=True)
class Function:
    path: str
    start_line: int
    end_line: int
    name: str
    fingerprint: str = ""

    def place(self, folder: Path) -> str:
        return f"{folder / self.path}:{self.start_line}-{self.end_line}"


def read_functions(binary: Path, folder: Path, strictness: str) -> list[Function]:
    rows = scanner.fingerprints(binary, folder, strictness)
    if not rows:
        raise BenchError(f"clonecfg found no function in {folder}")
    return sorted(Function(*(row[field.name] for field in fields(Function))) for row in rows)


def parsed_functions(
    parser: Parser, folder: Path, language: str
) -> tuple[list[Function], set[str]]:
    """The functions that a parser finds, and the files that it rejects.

    The list is kept in `folder`, and so is removed with it when the corpus changes.
    """
    kept = folder / f"functions-{hashlib.sha256(parser.recipe().encode()).hexdigest()[:16]}.tsv"
    if not kept.is_file():
        note(f"listing the functions of {parser.name}")
        paths = [file.relative_to(folder) for file in corpus.source_files(folder, language)]
        kept.write_text("\n".join(parser.functions(folder, paths)), encoding="utf-8")
    rows = [line.split("\t") for line in kept.read_text(encoding="utf-8").splitlines()]
    functions = [
        # Ctags gives no last line if it cannot find the closing brace.
        Function(path, int(first), int(last or first), name)
        for path, first, last, name in (row for row in rows if len(row) > 1)
    ]
    if not functions:
        raise BenchError(f"{parser.name} found no function in {folder}")
    return sorted(functions), {row[0] for row in rows if len(row) == 1}


def unmatched(
    left: list[Function], right: list[Function], *attributes: str
) -> tuple[list[Function], list[Function]]:
    """Pairs off functions of one file that agree in the attributes. Returns those left over."""
    key = attrgetter("path", *attributes)

    def without(functions: list[Function], others: list[Function]) -> list[Function]:
        partners: Counter[Hashable] = Counter(map(key, others))
        rest = []
        for function in functions:
            partners[key(function)] -= 1
            if partners[key(function)] < 0:
                rest.append(function)
        return rest

    return without(left, right), without(right, left)


def differences(
    before: list[Function], after: list[Function], original: Path, copy: Path
) -> list[str]:
    before, after = unmatched(before, after, "name", "fingerprint")
    # A name may hold source text, such as a quoted key, which the formatter is free to change.
    before, after = unmatched(before, after, "fingerprint")
    places: defaultdict[tuple[str, str], tuple[list[str], list[str]]] = defaultdict(
        lambda: ([], [])
    )
    for side, (folder, functions) in enumerate([(original, before), (copy, after)]):
        for function in functions:
            places[function.path, function.name][side].append(function.place(folder))
    return [
        f"{name}: {old} {new}"
        for (_, name), sides in sorted(places.items())
        for old, new in zip_longest(*sides, fillvalue="(missing)")
    ]


def check_inventory(language: str, folder: Path, functions: list[Function]) -> bool:
    """Compares the functions that clonecfg found with those that the language's parser finds."""
    parser = PARSERS[language]
    expected, unparsed = parsed_functions(parser, folder, language)
    if unparsed:
        report(f"{language}: {parser.name} cannot parse {len(unparsed)} files", sorted(unparsed))
    found = [function for function in functions if function.path not in unparsed]
    # Functions that agree in both lines go first, so that the right one of a nest is listed.
    missed, extra = unmatched(expected, found, "start_line", "end_line")
    # Parsers disagree on whether decorators and return types are part of a function. Python has no
    # closing brace, and there they disagree on the comments at its end.
    missed, extra = unmatched(missed, extra, "start_line" if language == "python" else "end_line")
    share = 1 - len(missed) / len(expected)
    report(
        f"{language}: found {share:.3%} of the {len(expected)} functions of {parser.name}; "
        f"{len(missed)} missed",
        [f"only {parser.name}: {one.place(folder)} {one.name}" for one in missed],
    )
    report(
        f"{language}: {len(extra)} functions that {parser.name} does not list",
        [f"only clonecfg: {one.place(folder)} {one.name}" for one in extra],
    )
    return not (missed or extra) if language == "python" else share >= REQUIRED_SHARE[language]


def report(heading: str, details: list[str]) -> None:
    print(heading, *(f"  {detail}" for detail in details), sep="\n", flush=True)


def report_scan(binary: Path, language: str, folder: Path) -> None:
    """Lists the files that a scan leaves out, and its warnings."""
    scan = scanner.scan(binary, folder, ["--no-ignore"])
    files = {file.relative_to(folder).as_posix() for file in corpus.source_files(folder, language)}
    unscanned = files - {file["path"] for file in scan["files"]}
    report(f"{language}: {len(unscanned)} of {len(files)} files not scanned", sorted(unscanned))
    warnings = [f"{folder / w['path']}:{w['line']}: {w['message']}" for w in scan["warnings"]]
    report(f"{language}: {len(warnings)} warnings", warnings)


def check_layouts(binary: Path, original: Path, copies: list[Copy], levels: list[str]) -> bool:
    for copy in copies:
        if copy.rejected:
            report(f"{copy.folder.name}: {len(copy.rejected)} files not reformatted", copy.rejected)
    passed = True
    for level in levels:
        before = read_functions(binary, original, level)
        for copy in copies:
            after = read_functions(binary, copy.folder, level)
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
    parser.add_argument("--check", choices=CHECKS, help="only this one (default: both)")
    parser.add_argument(
        "--prepare", action="store_true", help="write the copies and the parsers' lists, and stop"
    )
    options = parser.parse_args()

    binary = None if options.prepare else toolbox.clonecfg(options.binary)
    levels = [options.strictness] if options.strictness else list(STRICTNESS)
    checks = [options.check] if options.check else CHECKS
    work = options.work.resolve()
    passed = True
    for language in corpus.languages(options):
        source = corpus.fetch(options.corpus, language)
        if work.is_relative_to(source):
            raise BenchError(f"--work must lie outside the corpus folder {source}")
        original = make_copy(source, language, ORIGINAL, work).folder
        if "functions" in checks and binary is not None:
            report_scan(binary, language, original)
        if "functions" in checks and language in PARSERS:
            if binary is None:
                parsed_functions(PARSERS[language], original, language)
            else:
                functions = read_functions(binary, original, levels[0])
                passed &= check_inventory(language, original, functions)
        if "layout" in checks:
            copies = [make_copy(source, language, layout, work) for layout in LAYOUTS[language]]
            if binary is not None:
                passed &= check_layouts(binary, original, copies, levels)
    return 0 if passed else 1


if __name__ == "__main__":
    exit_with(main)
