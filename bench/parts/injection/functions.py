"""A function as text with the places of its statements, and what a language must provide.

An edit replaces pieces of the text instead of printing a syntax tree. The copy therefore keeps the
layout of its original, as pasted code does. Offsets count bytes, as both parsers do.
"""

import itertools
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from enum import Enum, auto
from pathlib import Path
from random import Random
from typing import NamedTuple, Protocol


class Span(NamedTuple):
    start: int
    end: int


Splice = tuple[Span, bytes]


class Role(Enum):
    PLAIN = auto()
    # Does nothing when run (an import, `pass`), so adding or removing it is no real edit.
    DECLARATION = auto()
    RETURN = auto()
    RAISE = auto()
    # `break` and `continue`.
    JUMP = auto()
    # The expression that a Rust block or match arm evaluates to.
    VALUE = auto()
    CONTROL = auto()


@dataclass(frozen=True)
class Statement:
    span: Span
    role: Role
    blocks: list[list["Statement"]]
    # It starts a line, and a statement can be inserted before it. False for `elif` and match arms.
    free_standing: bool
    # It gives its block a value, like a Rust tail expression, so moving it changes its meaning.
    gives_value: bool = False


def walk(block: Iterable[Statement]) -> Iterator[Statement]:
    for statement in block:
        yield statement
        for inner in statement.blocks:
            yield from walk(inner)


def size(block: Iterable[Statement]) -> int:
    """The number of statements, counted recursively."""
    return sum(1 for _ in walk(block))


@dataclass(frozen=True)
class Source:
    text: bytes
    # Strings that hold line breaks. Indenting their lines would change their values.
    verbatim: list[Span]

    def column(self, offset: int) -> int:
        return offset - self.text.rfind(b"\n", 0, offset) - 1

    def starts_line(self, offset: int) -> bool:
        return not self.text[offset - self.column(offset) : offset].strip()

    def indentation(self, offset: int) -> int:
        before = self.text[offset - self.column(offset) : offset]
        return len(before) - len(before.lstrip())

    def lines(self, span: Span) -> range:
        """The line numbers of a span, counted from 1."""
        first, last = (self.text.count(b"\n", 0, offset) + 1 for offset in span)
        return range(first, last + 1)

    def excerpt(self, span: Span, indentation: int) -> bytes:
        """The text of a span, to be placed on a line with the given indentation."""
        old = self.indentation(span.start)
        first, *rest = self.text[span.start : span.end].split(b"\n")
        lines, offset = [first], span.start + len(first) + 1
        for line in rest:
            if not line or any(string.start < offset < string.end for string in self.verbatim):
                lines.append(line)
            else:
                code = line.lstrip(b" ")
                lines.append(b" " * (len(line) - len(code) - old + indentation) + code)
            offset += len(line) + 1
        return b"\n".join(lines)

    def spliced(self, splices: Iterable[Splice]) -> bytes:
        """The text with each span replaced. Spans must not overlap."""
        text = self.text
        for span, new in sorted(set(splices), reverse=True):
            text = text[: span.start] + new + text[span.end :]
        return text


@dataclass(frozen=True)
class Function(Source):
    """A whole file that holds one function."""

    span: Span
    body: list[Statement]

    def blocks(self) -> list[list[Statement]]:
        return [self.body, *(block for statement in walk(self.body) for block in statement.blocks)]


class Language(Protocol):
    """Reads and edits one language. An edit returns the new file, or None if it does not apply."""

    name: str
    line_comment: bytes

    def extract(self, file: Path, sizes: range) -> Iterator[tuple[int, bytes]]:
        """Finds the functions outside tests whose number of statements is in `sizes`.

        Yields each one's line number, and the text of a file that holds only that function.
        """

    def parse(self, text: bytes) -> Function | None: ...

    def is_valid(self, text: bytes) -> bool: ...

    def reformat(self, function: Function) -> bytes | None: ...

    def rename(self, function: Function, random: Random) -> bytes | None: ...

    def change_literals(self, function: Function, random: Random) -> bytes | None: ...

    def invert_if(self, function: Function, random: Random) -> bytes | None: ...

    def split_and(self, function: Function, random: Random) -> bytes | None: ...


_QUALITIES = ("base", "first", "inner", "last", "main", "new", "next", "old", "own", "raw", "top")
_THINGS = ("cell", "entry", "item", "mark", "part", "piece", "slot", "spot", "thing", "unit")


def fresh_names(names: Iterable[str], text: bytes, random: Random) -> dict[str, str]:
    """Maps each name to a different one that the text does not hold."""
    words = [f"{quality}_{thing}" for quality in _QUALITIES for thing in _THINGS]
    random.shuffle(words)
    supply = (f"{word}{lap or ''}" for lap in itertools.count() for word in words)
    unused = (word for word in supply if word.encode() not in text)
    return dict(zip(sorted(names), unused, strict=False))
