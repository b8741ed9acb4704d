"""Installs the pinned tools that the scripts need in target/bench-tools, each on first use."""

import argparse
import importlib
import json
import os
import sys
from pathlib import Path

from parts.programs.process import run
from parts.script import ROOT, TARGET, BenchError, note

HOME = TARGET / "bench-tools"
# The scripts import compiled packages from this environment, so each Python version has its own.
VENV = HOME / f"python{sys.version_info.major}.{sys.version_info.minor}"
VENV_BIN = VENV / ("Scripts" if os.name == "nt" else "bin")
PYTHON = VENV_BIN / "python"

VERSIONS = {
    "arid": "2.2.4",
    "cargo-dupes": "0.2.1",
    "check-jsonschema": "0.40.0",
    "code-towel": "1.947",
    "codeclone": "2.0.2",
    "duckdb-cli": "2.0.1",
    "hypothesis": "6.177.1",
    "jscpd": "5.4.2",
    "mcp": "2.4.1",
    "mpmath": "1.3.0",
    "mypy": "2.5.0",
    "numpy": "2.4.6",
    "pyscn": "1.33.0",
    "pytest": "9.2.0",
    "pytest-lsp": "1.0.1",
    "pyyaml": "6.0.5",
    "ruff": "0.17.8",
    "scipy": "1.17.1",
    "tree-sitter": "0.25.2",
    "tree-sitter-rust": "0.24.2",
    "types-pyyaml": "6.0.12.20261230",
}
NPM_VERSIONS = {
    "@prettier/plugin-php": "0.26.0",
    "@ruby/prism": "1.9.0",
    "@yarnpkg/cli-dist": "4.18.1",
    "php-parser": "3.7.0",
    "pnpm": "10.34.9",
    "prettier": "3.10.3",
    "typescript": "6.0.3",
}


def install(package: str) -> None:
    """Installs a Python package, unless its pinned version is there."""
    requirement = f"{package}=={VERSIONS[package]}"
    receipt = VENV / f"{package}.installed"
    if receipt.is_file() and receipt.read_text() == requirement:
        return
    if not (VENV_BIN / "pip").exists():
        run([sys.executable, "-m", "venv", VENV])
    note(f"installing {requirement}")
    run([PYTHON, "-m", "pip", "install", "--quiet", requirement])
    receipt.write_text(requirement)


def pip_program(package: str, program: str | None = None) -> Path:
    """Installs a Python package and returns its program, by default the one of the same name."""
    install(package)
    return VENV_BIN / (program or package)


def cargo_program(crate: str) -> Path:
    """Installs a crate and returns its program of the same name."""
    home = HOME / f"{crate}-{VERSIONS[crate]}"
    if not any(home.glob(f"bin/{crate}*")):
        note(f"building {crate} {VERSIONS[crate]}")
        run(["cargo", "install", crate, "--version", VERSIONS[crate], "--root", home])
    return home / "bin" / crate


def npm_package(package: str) -> Path:
    """Installs an npm package and returns its folder."""
    pin = f"{package}@{NPM_VERSIONS[package]}"
    folder = HOME / pin / "node_modules" / package
    if not folder.is_dir():
        note(f"installing {pin}")
        run(["npm", "install", "--ignore-scripts", "--no-audit", "--prefix", HOME / pin, pin])
    return folder


def provide_rust_parser() -> None:
    """Makes `tree_sitter` and `tree_sitter_rust` importable in this process."""
    provide("tree-sitter", "tree-sitter-rust")


def provide(*packages: str) -> None:
    """Makes Python packages importable in this process."""
    for package in packages:
        install(package)
    folder = run([PYTHON, "-c", "import sysconfig; print(sysconfig.get_path('platlib'))"]).strip()
    # In front, so that the pinned versions win over any that the user has.
    sys.path.insert(0, folder)
    importlib.invalidate_caches()


def add_binary_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--binary", type=Path, metavar="PATH", help="the clonecfg to run (default: build it)"
    )


def clonecfg(given: Path | None) -> Path:
    """The binary under test: the given one, else a release build of this checkout."""
    if given is not None:
        if not (given.is_file() and os.access(given, os.X_OK)):
            raise BenchError(f"--binary: {given} is not an executable file")
        return given.resolve()
    return build("--bin", "clonecfg")


def build(kind: str, name: str) -> Path:
    """A release build of one of this checkout's programs."""
    note(f"building {name}")
    command = ["cargo", "build", "--release", kind, name]
    # Ask cargo for the path, because its settings may move the build folder.
    for line in run([*command, "--message-format=json-render-diagnostics"], cwd=ROOT).splitlines():
        if executable := json.loads(line).get("executable"):
            return Path(executable)
    raise BenchError(f"cargo built no program named {name}")
