"""Runs the small programs in this folder, which call a language's own parser or formatter.

Each reads paths from standard input, one on each line.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from parts.programs import toolbox
from parts.programs.process import Command, run


@dataclass(frozen=True)
class Program:
    source: str
    # The npm package that a Node program loads. It is given the package's folder.
    package: str | None = None

    def run(self, paths: Iterable[Path], *arguments: str, cwd: Path | None = None) -> list[str]:
        return run_on(paths, [*self._commands()[0], *arguments], cwd)

    def recipe(self) -> str:
        """Changes whenever the program's output might."""
        pinned = toolbox.NPM_VERSIONS[self.package] if self.package else ""
        return f"{pinned} {run(self._commands()[1])} {self._path.read_text(encoding='utf-8')}"

    @property
    def _path(self) -> Path:
        return Path(__file__).resolve().with_name(self.source)

    def _commands(self) -> tuple[Command, Command]:
        """The command that runs the program, and the one that prints its runtime's version."""
        if self.package:
            return ["node", self._path, toolbox.npm_package(self.package)], ["node", "--version"]
        if self._path.suffix == ".go":
            return ["go", "run", self._path], ["go", "version"]
        return ["java", self._path], ["java", "--version"]


def run_on(paths: Iterable[Path], command: Command, cwd: Path | None) -> list[str]:
    """The lines that a command prints when it is given the paths on standard input."""
    listed = "\n".join(path.as_posix() for path in paths).encode()
    return run(command, cwd=cwd, stdin=listed).split("\n")[:-1]
