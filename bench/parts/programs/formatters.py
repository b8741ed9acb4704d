"""Reformats source text, ignoring any formatter configuration files."""

import ast
import json
import os
import tomllib
import warnings
from pathlib import Path

from parts.programs import toolbox
from parts.programs.native import Program
from parts.programs.process import Command, attempt

PRETTIER = Program("prettier.cjs", "prettier")
GOFMT = Program("gofmt.go")
CLANG_STYLE = "{BasedOnStyle: Google, ColumnLimit: 60, SortIncludes: false}"


def with_ruff(source: bytes, width: int) -> bytes | None:
    """The text as `ruff format` lays it out, or None if ruff rejects it."""
    ruff = toolbox.pip_program("ruff")
    settings = ["--isolated", "--no-cache", f"--line-length={width}"]
    return _output([ruff, "format", *settings, "-"], source)


def parse_python(source: bytes) -> ast.Module | None:
    """The tree of a text, or None if this interpreter rejects it."""
    try:
        with warnings.catch_warnings(action="ignore"):
            return ast.parse(source)
    except (SyntaxError, ValueError, RecursionError):
        return None


def with_unparse(source: bytes) -> bytes | None:
    """The text printed back from its tree: no comments, other quotes, fewest parentheses."""
    tree = parse_python(source)
    try:
        return None if tree is None else f"{ast.unparse(tree)}\n".encode()
    except (ValueError, RecursionError):
        return None


def with_rustfmt(source: bytes, edition: str, width: int) -> bytes | None:
    """The text as rustfmt lays it out, or None if rustfmt rejects it."""
    # On standard input rustfmt does not follow `mod` declarations into other files.
    settings = ["--config-path", os.devnull, "--config", f"max_width={width}"]
    return _output(["rustfmt", "--edition", edition, *settings], source)


def with_clang_format(file: Path) -> bytes | None:
    """The text of a C, C++ or Java file as clang-format lays it out, or None if it is rejected."""
    source = file.read_bytes()
    # Clang-format 14 does not know these parts of Java 17, and breaks them.
    if file.suffix == ".java" and (b'"""' in source or b"non-sealed" in source):
        return None
    # Clang-format would guess whether a header is Objective-C.
    name = "file.c" if file.suffix == ".h" else file.name
    command = ["clang-format", f"--style={CLANG_STYLE}", f"--assume-filename={name}"]
    return _output(command, source)


def in_one_run(program: Program, files: list[Path], *arguments: str) -> list[bytes | None]:
    """Runs a program that prints a line of JSON for each file: its new text, or null."""
    texts = map(json.loads, program.run(files, *arguments))
    return [None if text is None else text.encode() for text in texts]


def _output(command: Command, source: bytes) -> bytes | None:
    done = attempt(command, stdin=source)
    return done.stdout if done.returncode == 0 else None


def rust_edition(file: Path) -> str:
    """The edition of the crate that holds a file."""
    for folder in file.parents:
        manifest = folder / "Cargo.toml"
        if manifest.is_file():
            package = tomllib.loads(manifest.read_text(encoding="utf-8")).get("package", {})
            edition = package.get("edition", "2015")
            # `edition.workspace = true` is a table. Assume 2021 rather than find the workspace.
            return edition if isinstance(edition, str) else "2021"
    return "2021"
