"""The corpus of pinned public packages: downloads it, and lists and copies its source files."""

import argparse
import shutil
import sys
import tempfile
from collections.abc import Iterable, Sequence
from pathlib import Path

from parts.archives import PACKAGES
from parts.languages import EXTENSIONS, LANGUAGES
from parts.programs.process import run
from parts.script import TARGET, BenchError, note

PYTHON_PACKAGES = {
    "django": "5.2.7",
    "networkx": "3.5",
    "sqlalchemy": "2.0.44",
    "sympy": "1.14.0",
}
RUST_CRATES = {
    "arrow-cast": "57.0.0",
    "image": "0.25.8",
    "nalgebra": "0.34.1",
    "rayon": "1.11.0",
    "regex-automata": "0.4.13",
    "rustls": "0.23.35",
    "sqlparser": "0.59.0",
    "tokio": "1.48.0",
}


def add_options(parser: argparse.ArgumentParser, covered: Sequence[str] = LANGUAGES) -> None:
    parser.add_argument(
        "--corpus",
        type=Path,
        default=TARGET / "corpus",
        metavar="DIR",
        help="where the corpus is, or is to go (default: target/corpus)",
    )
    add_language_option(parser, covered)


def add_language_option(parser: argparse.ArgumentParser, covered: Sequence[str]) -> None:
    parser.add_argument(
        "--language", action="append", choices=covered, help="only this; repeatable (default: all)"
    )
    parser.set_defaults(covered_languages=covered)


def languages(options: argparse.Namespace) -> list[str]:
    return list(dict.fromkeys(options.language or options.covered_languages))


def packages(language: str) -> list[str]:
    """The folders in a language's corpus that each hold one package."""
    if language == "rust":
        return [f"{name}-{version}" for name, version in RUST_CRATES.items()]
    return list(PYTHON_PACKAGES if language == "python" else PACKAGES[language])


def source_files(folder: Path, language: str) -> list[Path]:
    """The language's files below a folder, in an order that is the same everywhere."""
    extensions = EXTENSIONS[language]
    return sorted(
        path for path in folder.rglob("*") if path.suffix in extensions and path.is_file()
    )


def count_lines(path: Path) -> int:
    return path.read_bytes().count(b"\n")


def copy_lines(
    files: Iterable[Path], source: Path, target: Path, lines: float
) -> tuple[list[Path], float]:
    """Copies files from `source` to `target` until the copies hold at least `lines` lines.

    Returns the copies and the number of lines still missing, which is 0 or less on success.
    """
    copied: list[Path] = []
    for path in files:
        if lines <= 0:
            break
        copied.append(target / path.relative_to(source))
        copied[-1].parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(path, copied[-1])
        lines -= count_lines(path)
    return copied, lines


def fetch(corpus: Path, language: str) -> Path:
    """Returns the folder of one language, and fills it first if it is missing or empty."""
    folder = corpus.resolve() / language
    if folder.is_dir() and any(folder.iterdir()):
        if not source_files(folder, language):
            raise BenchError(f"{folder} holds no {language} files; empty it to fetch the corpus")
        return folder
    note(f"fetching the {language} corpus into {folder}")
    folder.parent.mkdir(parents=True, exist_ok=True)
    # Download elsewhere and then rename, so that a partial download is never used as a corpus.
    with tempfile.TemporaryDirectory(dir=folder.parent) as scratch:
        staged = Path(scratch) / language
        staged.mkdir()
        if language == "python":
            download_packages(staged, PYTHON_PACKAGES)
        elif language == "rust":
            vendored = download_crates(Path(scratch) / "package", RUST_CRATES)
            for name in packages(language):
                shutil.move(vendored / name, staged)
        else:
            for name, package in PACKAGES[language].items():
                package.fetch(language, staged / name)
        staged.replace(folder)
    return folder


def download_packages(folder: Path, versions: dict[str, str]) -> None:
    pins = [f"{name}=={version}" for name, version in versions.items()]
    install = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--no-compile"]
    run([*install, "--target", folder, *pins])


def download_crates(package: Path, versions: dict[str, str], *, defaults: bool = False) -> Path:
    """Downloads crates with their dependencies, and returns the folder that holds them.

    Cargo has no download command, so this vendors an empty package that depends on the crates.
    """
    manifest = ["[workspace]", "[package]", 'name = "corpus"', 'edition = "2021"']
    manifest += ["[lib]", 'path = "lib.rs"']
    for name, version in versions.items():
        manifest += [f"[dependencies.{name}]", f'version = "={version}"']
        manifest += [f"default-features = {str(defaults).lower()}"]
    package.mkdir()
    (package / "Cargo.toml").write_text("\n".join(manifest))
    (package / "lib.rs").touch()
    run(["cargo", "vendor", "--versioned-dirs"], cwd=package)
    return package / "vendor"
