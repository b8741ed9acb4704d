"""Small edits to a function's text, each of which should change what it does."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

KINDS = ("operator", "constant", "argument", "statement")

STRING = r'"(?:\\.|[^"\\\n])*"|' + r"'(?:\\.|[^'\\\n])*'"
PROSE = {"python": r'#.*|"""[\s\S]*?"""' + r"|'''[\s\S]*?'''"}
BRACED_PROSE = r"//.*|/\*[\s\S]*?\*/|`[^`]*`|(?m:^\s*#.*)"

OPERATORS = {
    "==": "!=", "!=": "==", "===": "!==", "!==": "===", "<": "<=", "<=": "<", ">": ">=", ">=": ">",
    "+": "-", "-": "+", "/": "*", "+=": "-=", "-=": "+=", "&&": "||", "||": "&&", "and": "or",
    "or": "and",
}  # fmt: skip
BOOLEANS = {"true": "false", "false": "true", "True": "False", "False": "True"}


@dataclass(frozen=True)
class Mutant:
    kind: str
    start: int
    end: int
    text: str

    def applied(self, source: str) -> str:
        return source[: self.start] + self.text + source[self.end :]


def masked(source: str, language: str) -> str:
    """The source with spaces for its comments, and with `"___"` for each string."""

    def blank(found: re.Match[str]) -> str:
        if found["prose"]:
            return re.sub(r"[^\n]", " ", found[0])
        return '"' + "_" * (len(found[0]) - 2) + '"'

    return re.sub(f"(?P<prose>{PROSE.get(language, BRACED_PROSE)})|{STRING}", blank, source)


def mutants(source: str, language: str) -> Iterator[Mutant]:
    """Those of a function's body, which starts after the first line that ends with `{` or `:`."""
    code = masked(source, language)
    header = re.search(r"[{:] *\n", code)

    def matches(pattern: str) -> Iterator[re.Match[str]]:
        return re.compile(pattern, re.M).finditer(code, header.end() if header else len(code))

    for found in matches(r"(?<=[\w)\]\"] )([=!<>+/&|-]+|and|or)(?= )"):
        if found[0] in OPERATORS:
            yield Mutant("operator", *found.span(), OPERATORS[found[0]])
    for found in matches(r"(?<![\w.])(0|[1-9]\d*)(?![\w.])"):
        yield Mutant("constant", *found.span(), str(int(found[0]) + 1))
    for found in matches(r'"___*"'):
        yield Mutant("constant", found.start() + 1, found.start() + 1, "x")
    for found in matches(rf"\b({'|'.join(BOOLEANS)})\b"):
        yield Mutant("constant", *found.span(), BOOLEANS[found[0]])
    for found in matches(r"\w\(([\w.]+), ([\w.]+)[,)]"):
        if found[1] != found[2]:
            yield Mutant("argument", found.start(1), found.end(2), f"{found[2]}, {found[1]}")
    end = "" if language in ("python", "go") else ";"
    for found in matches(rf"^[ \t]+([\w.>*\[\]-]+(?:!?\(.*\)| [+|-]?= .*[\w)\]\"]){end}) *$"):
        before = code[: found.start()].rstrip()
        is_whole = all(found[1].count(a) == found[1].count(b) for a, b in ("()", "[]", "{}"))
        if is_whole and not before.endswith(("(", "[", ",", "=", "\\")):
            yield Mutant("statement", *found.span(1), "pass" if language == "python" else end)
