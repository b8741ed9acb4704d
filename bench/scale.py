"""Measures a cold scan of the corpus, and of ten times as many lines of other real code."""

import argparse
import hashlib
import tempfile
from collections.abc import Iterator
from pathlib import Path

from parts import corpus
from parts.languages import PYTHON_AND_RUST
from parts.programs import scanner, toolbox
from parts.programs.measure import measure, typical
from parts.programs.process import Command
from parts.script import BenchError, exit_with, note, positive

FACTOR = 10
PYTHON_PACKAGES = {
    "ansible": "12.3.0",
    "apache-beam": "2.78.0",
    "astropy": "8.0.3",
    "cinder": "29.0.0",
    "diffusers": "0.43.0",
    "homeassistant": "2024.3.3",
    "jax": "0.10.2",
    "keras": "3.16.0",
    "litellm": "1.113.5",
    "matplotlib": "3.11.2",
    "neutron": "29.0.0",
    "nova": "34.0.0",
    "pandas": "3.1.2",
    "pyomo": "6.11.0",
    "ray": "2.61.0",
    "scikit-learn": "1.9.1",
    "scipy": "1.17.1",
    "statsmodels": "0.15.0",
    "swift": "2.38.3",
    "transformers": "5.27.1",
    "twisted": "26.10.0",
}
# These crates are downloaded with all their dependencies.
RUST_CRATES = {"bevy": "0.19.1", "datafusion": "56.0.0", "wasmtime": "48.0.11"}
# Skipped: these bindings have millions of lines but few functions, so scans would look too fast.
BINDINGS = ("windows", "winapi", "objc2", "linux-raw-sys", "web-sys", "ndk-sys")


def download(scratch: Path, language: str) -> Path:
    note(f"fetching much more {language}")
    if language == "rust":
        return corpus.download_crates(scratch / "package", RUST_CRATES, defaults=True)
    corpus.download_packages(scratch / "packages", PYTHON_PACKAGES)
    return scratch / "packages"


def distinct_files(folder: Path, language: str) -> Iterator[Path]:
    """One version of each crate, and one of each file. The order mixes the packages."""
    crates = {path.name.rsplit("-", 1)[0]: path for path in sorted(folder.iterdir())}
    files = {
        hashlib.sha256(path.read_bytes()).digest(): path
        for name, package in crates.items()
        if not name.startswith(BINDINGS)
        for path in corpus.source_files(package, language)
    }
    return (files[digest] for digest in sorted(files))


def fetch_large(folder: Path, language: str, lines: int) -> Path:
    """Fills a folder with about that many lines, unless an earlier run has."""
    if folder.is_dir():
        return folder
    with tempfile.TemporaryDirectory(dir=folder.parent) as scratch:
        source, staged = download(Path(scratch), language), Path(scratch) / "staged"
        _, short = corpus.copy_lines(distinct_files(source, language), source, staged, lines)
        if short > 0:
            raise BenchError(
                f"the {language} packages are {short} lines short; add one to scale.py"
            )
        scanner.mark_root(staged)
        return staged.replace(folder)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    corpus.add_options(parser, PYTHON_AND_RUST)
    toolbox.add_binary_option(parser)
    parser.add_argument("--rounds", type=positive, default=3, help="runs of each (default: 3)")
    options = parser.parse_args()
    scan: Command = [toolbox.clonecfg(options.binary), "scan", "--no-cache", "--format", "json"]
    print("| | Lines | Time | Peak memory | Growth in time | In CPU time | In memory |")
    print("| --- | ---: | ---: | ---: | ---: | ---: | ---: |")
    for language in corpus.languages(options):
        small = corpus.fetch(options.corpus, language)
        lines = sum(map(corpus.count_lines, corpus.source_files(small, language)))
        large = fetch_large(small.with_name(f"{language}-large"), language, FACTOR * lines)
        rounds = [[measure(scan, tree) for tree in (small, large)] for _ in range(options.rounds)]
        base, grown = (typical(costs) for costs in zip(*rounds, strict=True))
        cells = [language.title(), f"{FACTOR * lines / 1e6:.1f} million", f"{grown.seconds:.1f} s"]
        cells += [f"{grown.megabytes:.0f} MB", f"{grown.seconds / base.seconds:.1f}"]
        cells += [f"{grown.processor_seconds / base.processor_seconds:.1f}"]
        print(f"| {' | '.join(cells)} | {grown.megabytes / base.megabytes:.1f} |", flush=True)
    return 0


if __name__ == "__main__":
    exit_with(main)
