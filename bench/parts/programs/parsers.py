"""Lists the functions with a body that each language's own parser finds.

A list has one line for each function: its path, first line, last line and a word that describes
it, with tabs between them. A line with only a path names a file that the parser rejected.
"""

import ast
import sys
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from parts.programs import csharp, formatters, kotlin
from parts.programs.native import Program, run_on
from parts.programs.process import run


@dataclass(frozen=True)
class Parser:
    name: str
    # Takes a folder, and paths that are relative to it.
    functions: Callable[[Path, list[Path]], Iterable[str]]
    # The parser's version and settings. When they change, a kept list is made again.
    recipe: Callable[[], str]

    def rejected(self, folder: Path, paths: list[Path]) -> set[str]:
        return {line for line in self.functions(folder, paths) if "\t" not in line}


def _ast(folder: Path, paths: list[Path]) -> Iterator[str]:
    for path in paths:
        tree = formatters.parse_python((folder / path).read_bytes())
        if tree is None:
            yield path.as_posix()
            continue
        for node in ast.walk(tree):
            if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef):
                yield f"{path.as_posix()}\t{node.lineno}\t{node.end_lineno}\t{node.name}"


def _native(name: str, program: Program) -> Parser:
    return Parser(name, lambda folder, paths: program.run(paths, cwd=folder), program.recipe)


def _ctags(language: str) -> Parser:
    command = ["ctags", "--options=NONE", f"--language-force={language}", f"--kinds-{language}=f"]
    command += ["--sort=no", "-L", "-", "-x", "--_xformat=%F\t%n\t%e\t%N"]
    return Parser(
        "ctags",
        lambda folder, paths: run_on(paths, command, folder),
        lambda: f"{run(['ctags', '--version'])} {command}",
    )


# Rust is compared with syn by census.rs.
PARSERS = {
    "python": Parser("ast", _ast, lambda: sys.version),
    "typescript": _native("tsc", Program("functions.cjs", "typescript")),
    "csharp": Parser("Roslyn", csharp.functions, csharp.recipe),
    "go": _native("go/ast", Program("functions.go")),
    "java": _native("javac", Program("Functions.java")),
    "c": _ctags("C"),
    "cpp": _ctags("C++"),
    "kotlin": Parser("kotlinc", kotlin.functions, kotlin.parser_recipe),
    "php": _native("php-parser", Program("functions_php.cjs", "php-parser")),
    "ruby": _native("prism", Program("ruby-functions.cjs", "@ruby/prism")),
}
