"""The source packages in cases/packages.jsonl, and what their tests, mypy and imports say."""

import re
import shutil
import tempfile
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path
from xml.etree import ElementTree

from parts.programs import scanner, toolbox
from parts.programs.process import Command, attempt, run
from parts.projects import read_rows
from parts.script import ROOT, BenchError, note

# Imports each module that is named as the first of its package, and prints those that fail.
IMPORT_EACH = """
import importlib, sys
for name in sys.argv[1:]:
    for loaded in [key for key in sys.modules if key.split(".")[0] == name.split(".")[0]]:
        del sys.modules[loaded]
    try:
        importlib.import_module(name)
    except BaseException:
        print("cannot import", name)
"""


@dataclass(frozen=True)
class Package:
    name: str
    version: str
    # The folder of its modules, in its source archive.
    source: str
    typed: bool
    # What it and its tests import, and the test files that only measure speed.
    needs: list[str]
    skip: list[str] = field(default_factory=list)

    def fetch(self, store: Path) -> Path:
        """The folder that holds its source in `published`, and what it needs in `needs`."""
        folder = store.resolve() / f"{self.name}-{self.version}"
        if not (folder / "published").exists():
            note(f"fetching {folder.name}")
            if self.needs:
                pip("install", "--upgrade", "--target", folder / "needs", *self.needs)
            download(self.name, self.version, folder / "published")
        return folder


def pip(*arguments: str | Path) -> None:
    run([toolbox.pip_program("pytest").with_name("pip"), "--quiet", *arguments])


def download(name: str, version: str, folder: Path) -> None:
    """Unpacks a package's source archive as a new folder."""
    with tempfile.TemporaryDirectory() as scratch:
        pip("download", "--no-deps", "--no-binary", name, "-d", scratch, f"{name}=={version}")
        run(["tar", "-xf", *Path(scratch).glob("*.tar.gz")], cwd=Path(scratch))
        [unpacked] = (path for path in Path(scratch).iterdir() if path.is_dir())
        shutil.copytree(unpacked, folder)


def packages() -> list[Package]:
    return [Package(**row) for row in read_rows(ROOT / "bench" / "cases" / "packages.jsonl")]


class Checkout:
    """A fresh copy of a package. It is always in one place, since tests' names may have paths."""

    def __init__(self, package: Package, store: Path, scratch: Path) -> None:
        self.package = package
        self.fetched = package.fetch(store)
        self.root = scratch / package.name
        self.source = self.root / package.source
        shutil.rmtree(self.root, ignore_errors=True)
        shutil.copytree(self.fetched / "published", self.root)
        scanner.mark_root(self.root)

    def python(self, *arguments: str | Path) -> str:
        paths = f"PYTHONPATH={self.source.parent}:{self.fetched / 'needs'}"
        command: Command = ["env", paths, "PYTHONHASHSEED=0", toolbox.PYTHON, "-B", *arguments]
        return attempt(command, cwd=self.root).stdout.decode(errors="replace")

    def test_results(self) -> dict[str, str]:
        toolbox.pip_program("pytest")
        report = self.root / "tests.xml"
        flags = [f"--ignore={path}" for path in self.package.skip]
        flags += ["--continue-on-collection-errors", f"--junitxml={report}"]
        said = self.python("-m", "pytest", *flags, *self.root.glob("tests"))
        if not report.exists():
            raise BenchError(f"pytest does not run in {self.root}:\n{said[-2000:]}")
        return read_results(report)

    def type_errors(self) -> Counter[str]:
        """Without their lines. A typed package is checked strictly, whatever it asks for itself."""
        toolbox.install("mypy")
        # A helper repeats its copies' annotations, also a bare `list`.
        flags = ["--strict", "--allow-any-generics"] if self.package.typed else []
        flags += ["--config-file=", "--ignore-missing-imports", f"--cache-dir={self.fetched}/mypy"]
        said = self.python("-m", "mypy", *flags, self.package.source)
        if not re.search(r"(checked|found in) \d+ source file", said):
            raise BenchError(f"mypy does not finish in {self.root}:\n{said[-2000:]}")
        errors = (line for line in said.splitlines() if ": error: " in line)
        return Counter(re.sub(r":\d+(?=:)|line \d+", "", line) for line in errors)

    def broken_imports(self) -> set[str]:
        files = (path for path in sorted(self.source.rglob("*.py")) if path.stem != "__main__")
        names = (
            ".".join(path.relative_to(self.source.parent).with_suffix("").parts) for path in files
        )
        said = self.python("-c", IMPORT_EACH, *(name.removesuffix(".__init__") for name in names))
        return {line for line in said.splitlines() if line.startswith("cannot import")}


def read_results(report: Path) -> dict[str, str]:
    """From a JUnit report, each test with how it failed, or with nothing if it passed."""
    return {
        f"{case.get('classname')}::{case.get('name')}": " ".join(child.tag for child in case)
        for case in ElementTree.parse(report).iter("testcase")
    }
