"""Measures how many missed renames, injected into real code, the rule `inconsistent-rename` finds.

Prints a Markdown table with a row for each language and each way of declaring the old name.
"""

import argparse
import re
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from difflib import SequenceMatcher
from enum import Enum
from pathlib import Path
from random import Random

from parts import corpus
from parts.injection.cases import Case, Edit, Sample, Side, read_samples
from parts.injection.functions import Function, Language, Span
from parts.injection.loading import load_language
from parts.injection.storage import keep_cases, write_cases
from parts.languages import EXTENSIONS, PYTHON_AND_RUST
from parts.programs import scanner, toolbox
from parts.script import TARGET, BenchError, exit_with, note, positive

TOKEN = re.compile(rb"\w+|\S")
# Matches a signature up to where a parameter can be added: after `(`, or after `self` or `cls`.
PARAMETERS = re.compile(
    rb"\b(?:def|fn) \w+(?:<[^(]*>)?\(\s*(?:(?P<receiver>[&'\w ]*\b(?:self|cls)\b)\s*(?=[,)]))?"
)
DECLARATIONS = {"python": b"%b = None", "rust": b"let %b = Default::default();"}
ANNOTATIONS = {"python": b"", "rust": b": Other"}


class Home(Enum):
    """What keeps the old name in scope in the copy."""

    PARAMETER = "parameter"
    LOCAL = "earlier local"


@dataclass(frozen=True)
class Slip:
    """A missed rename: a case, and the line of its copy that kept the old name."""

    case: Case
    home: Home
    old: str
    line: int


def later_mentions(original: Function, copy: Function) -> Iterator[tuple[Span, bytes]]:
    """Each mention of a renamed variable but the first: its span in the copy, and the old name."""
    before, after = TOKEN.findall(original.text), list(TOKEN.finditer(copy.text))
    matcher = SequenceMatcher(None, before, [token[0] for token in after], autojunk=False)
    seen: set[bytes] = set()
    for action, start, end, first, last in matcher.get_opcodes():
        if action == "replace" and end - start == last - first:
            for old, new in zip(before[start:end], after[first:last], strict=True):
                is_variable = not re.search(rb"\b(def|fn) %b\b" % re.escape(old), original.text)
                if is_variable and new[0] in seen and new.start() >= copy.body[0].span.start:
                    yield Span(*new.span()), old
                seen.add(new[0])


def declaration(language: str, copy: Function, old: bytes, home: Home) -> tuple[int, bytes] | None:
    """An offset in the copy, and the text to insert there to declare the old name."""
    if home is Home.LOCAL:
        start = copy.body[0].span.start
        return start, DECLARATIONS[language] % old + b"\n" + b" " * copy.column(start)
    opening = PARAMETERS.search(copy.text)
    if opening is None:
        return None
    parameter = old + ANNOTATIONS[language]
    return opening.end(), b", " + parameter if opening["receiver"] else parameter + b", "


def inject(
    language: Language, sample: Sample, home: Home, number: int, random: Random
) -> Slip | None:
    original = sample.function
    renamed = language.parse(language.rename(original, random) or b"")
    if renamed is None or not (mentions := list(later_mentions(original, renamed))):
        return None
    place, old = random.choice(mentions)
    if (declared := declaration(language.name, renamed, old, home)) is None:
        return None
    offset, added = declared
    text = renamed.text[:offset] + added + renamed.spliced([(place, old)])[offset:]
    copy = language.parse(text)
    if copy is None or not language.is_valid(text):
        return None
    stem = f"{home.name.lower()}/case{number:03}"
    extension = EXTENSIONS[language.name][0]
    case = Case(
        Edit.RENAME,
        f"{sample.file}:{sample.line}",
        Side(f"{stem}_a{extension}", original.text, original.lines(original.span)),
        Side(f"{stem}_b{extension}", text, copy.lines(copy.span)),
    )
    return Slip(case, home, old.decode(), text.count(b"\n", 0, place.start + len(added)) + 1)


def draw(language: Language, samples: list[Sample], seed: int, count: int) -> list[Slip]:
    random = Random(seed)
    distinct = list({sample.function.text: sample for sample in samples}.values())
    unused = iter(random.sample(distinct, len(distinct)))
    slips: list[Slip] = []
    for home in Home:
        for number in range(1, count + 1):
            attempts = (inject(language, sample, home, number, random) for sample in unused)
            if (slip := next(filter(None, attempts), None)) is None:
                raise BenchError(f"the corpus has too few {language.name} functions; lower --cases")
            slips.append(slip)
    return slips


def missed(slips: list[Slip], binary: Path) -> dict[Slip, str]:
    """The missed renames that clonecfg did not report, each with "no group" or "no finding"."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch).resolve() / "cases"
        write_cases([slip.case for slip in slips], folder)
        report = scanner.scan(binary, folder)
    found = {
        (finding["path"], finding["line"])
        for finding in report["findings"]
        if finding["rule"] == "inconsistent-rename"
    }
    groups = [{member["path"] for member in group["members"]} for group in report["groups"]]

    def stage(case: Case) -> str:
        is_grouped = any({case.original.path, case.copy.path} <= group for group in groups)
        return "no finding" if is_grouped else "no group"

    return {
        slip: stage(slip.case) for slip in slips if (slip.case.copy.path, slip.line) not in found
    }


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    corpus.add_options(parser, PYTHON_AND_RUST)
    toolbox.add_binary_option(parser)
    parser.add_argument("--seed", type=int, default=1, help="decides the cases (default: 1)")
    parser.add_argument(
        "--cases", type=positive, default=100, metavar="N", help="cases for each row (default: 100)"
    )
    parser.add_argument(
        "--mistakes", action="store_true", help="list the misses; files go to target/renames"
    )
    return parser.parse_args()


def main() -> int:
    options = parse_options()
    binary = toolbox.clonecfg(options.binary)
    rows = ["| Language | The old name is a | Found (target: 90%) |", "|---|---|---|"]
    mistakes: list[str] = []
    for name in corpus.languages(options):
        language = load_language(name)
        samples = list(read_samples(language, corpus.fetch(options.corpus, name)))
        note(f"drawing cases from {len(samples)} {name} functions")
        slips = draw(language, samples, options.seed, options.cases)
        lost = missed(slips, binary)
        for home in Home:
            found = options.cases - sum(slip.home is home for slip in lost)
            share = f"{found / options.cases:.0%} ({found} of {options.cases})"
            rows.append(f"| {name.capitalize()} | {home.value} | {share} |")
        if options.mistakes:
            folder = TARGET / "renames" / name
            keep_cases([slip.case for slip in slips], folder)
            mistakes += (
                f"- {folder / slip.case.copy.path}:{slip.line} `{slip.old}`: {stage}"
                f" (from {slip.case.origin})"
                for slip, stage in lost.items()
            )
    print(*rows, sep="\n")
    if options.mistakes:
        print("\n## Mistakes\n", *(mistakes or ["None."]), sep="\n")
    return 0


if __name__ == "__main__":
    exit_with(main)
