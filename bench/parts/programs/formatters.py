"""Reformats one source text, ignoring any formatter configuration files."""

import ast
import os
import tomllib
import warnings
from pathlib import Path

from parts.programs import toolbox
from parts.programs.process import attempt


def with_ruff(source: bytes, width: int) -> bytes | None:
    """The text as `ruff format` lays it out, or None if ruff rejects it."""
    ruff = toolbox.pip_program("ruff")
    settings = ["--isolated", "--no-cache", f"--line-length={width}"]
    done = attempt([ruff, "format", *settings, "-"], stdin=source)
    return done.stdout if done.returncode == 0 else None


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
    done = attempt(["rustfmt", "--edition", edition, *settings], stdin=source)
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
