"""Installs the last commit in each documented way, and scans a sample project with the result.

Everything happens in a temporary folder, from a clone, so a file that was never committed or
packaged is missed here as it would be by a user. Exits with 1 if any way fails.
"""

import argparse
import json
import os
import shlex
import shutil
import sys
import tarfile
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from parts.programs.process import run
from parts.script import ROOT, TARGET, BenchError, exit_with, note

MATURIN = "maturin==1.16.0"
PRE_COMMIT = "pre-commit==4.7.0"

SAMPLES = {
    "py": """\
def restock(shelves, budget):
    orders = []
    for shelf in shelves:
        missing = shelf.capacity - len(shelf.items)
        if missing > 0 and price(shelf, missing) < budget:
            budget -= price(shelf, missing)
            orders.append(order(shelf.name, missing))
    notify(orders, budget * 100)
    return sorted(orders, key=urgency)
""",
    "rs": """\
fn longest_gap(times: &[u64], floor: u64) -> Option<u64> {
    let mut gaps = Vec::new();
    for pair in times.windows(2) {
        let gap = pair[1].saturating_sub(pair[0]);
        if gap > floor && !is_planned(pair[0], gap) {
            gaps.push(round(gap, floor / 2));
        }
    }
    record(gaps.len(), floor);
    gaps.into_iter().max()
}
""",
}


@dataclass(frozen=True)
class Trial:
    """A test of one way to install: an empty folder to work in, and the git clone to install."""

    folder: Path
    clone: Path
    profile: str

    def sample(self, names: str) -> Path:
        """A git repository of samples. With `names` "ab", it holds a.py, b.py, a.rs and b.rs."""
        project = self.folder / "sample"
        run(["git", "init", "--quiet", project])
        for extension, source in SAMPLES.items():
            for name in names:
                (project / f"{name}.{extension}").write_text(source)
        run(["git", "add", "."], cwd=project)
        return project

    def scan(self, binary: Path) -> None:
        project = self.sample("ab")
        report = json.loads(run([binary, "scan", "--format=json"], cwd=project))
        languages = sorted(group["members"][0]["language"] for group in report["groups"])
        if languages != ["python", "rust"]:
            raise BenchError(f"expected a group in each language, and found {languages}")

    def cargo_install(self, *source: str | Path) -> Path:
        install = ["cargo", "install", "--locked", f"--profile={self.profile}"]
        run([*install, "--root", self.folder, *source], cwd=self.folder)
        return self.folder / "bin" / "clonecfg"

    def environment(self, name: str, *requirements: str | Path) -> Path:
        """Installs packages in a new virtual environment, and returns its folder of programs."""
        run([sys.executable, "-m", "venv", self.folder / name])
        programs = self.folder / name / ("Scripts" if os.name == "nt" else "bin")
        run([programs / "python", "-m", "pip", "install", "--quiet", *requirements])
        return programs


def crate(trial: Trial) -> None:
    # `--no-verify` saves a build: installing the crate below verifies it.
    package: list[str | Path] = ["cargo", "package", "--locked", "--no-verify"]
    run([*package, "--target-dir", trial.folder], cwd=trial.clone)
    [archive] = trial.folder.glob("package/*.crate")
    with tarfile.open(archive) as contents:
        contents.extractall(trial.folder, filter="data")
    # The unpacked files have an old date. Touch them, or cargo would reuse an earlier build.
    for path in (trial.folder / archive.stem).rglob("*"):
        path.touch()
    trial.scan(trial.cargo_install("--path", trial.folder / archive.stem))


def git(trial: Trial) -> None:
    trial.scan(trial.cargo_install("--git", trial.clone.as_uri(), "clonecfg"))


def wheel(trial: Trial) -> None:
    maturin = trial.environment("builder", MATURIN) / "maturin"
    run([maturin, "build", "--profile", trial.profile, "--out", trial.folder], cwd=trial.clone)
    [built] = trial.folder.glob("*.whl")
    trial.scan(trial.environment("user", "--no-index", built) / "clonecfg")


def debug_cargo(folder: Path) -> Path:
    """A folder with a `cargo` that installs debug builds, since pre-commit has no such option."""
    cargo = shlex.quote(shutil.which("cargo") or "cargo")
    wrapper = folder / "wrapper" / "cargo"
    wrapper.parent.mkdir()
    wrapper.write_text(f'#!/bin/sh\n[ "$1" = install ] && set -- "$@" --debug\nexec {cargo} "$@"\n')
    wrapper.chmod(0o755)
    return wrapper.parent


def pre_commit(trial: Trial) -> None:
    program = trial.environment("runner", PRE_COMMIT) / "pre-commit"
    command: list[str | Path] = [program, "try-repo", trial.clone, "clonecfg-staged"]
    if trial.profile == "dev":
        command = ["env", f"PATH={debug_cargo(trial.folder)}:{os.environ['PATH']}", *command]
    said = run(command, cwd=trial.sample("ab"), accept=[1])
    if not all(part in said for part in ("exit code: 1", "b.py", "b.rs")):
        raise BenchError(f"the hook did not fail on the two new copies:\n{said}")


WAYS: dict[str, Callable[[Trial], None]] = {
    "crate": crate,
    "git": git,
    "wheel": wheel,
    "pre-commit": pre_commit,
}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", action="append", choices=WAYS, help="try this way; repeatable")
    parser.add_argument("--debug", action="store_true", help="build with the dev profile")
    options = parser.parse_args()
    # One build folder for every way and every run, so that dependencies are compiled once.
    shared = Path(os.environ.get("CARGO_TARGET_DIR", TARGET / "install")).resolve()
    os.environ["CARGO_TARGET_DIR"] = str(shared)
    failures = 0
    with tempfile.TemporaryDirectory(prefix="clonecfg-install-") as temporary:
        clone = Path(temporary) / "clone"
        os.environ["PRE_COMMIT_HOME"] = str(Path(temporary) / "pre-commit-home")
        run(["git", "clone", "--quiet", ROOT, clone])
        for name in options.only or WAYS:
            note(f"trying {name}")
            trial = Trial(Path(temporary) / name, clone, "dev" if options.debug else "release")
            trial.folder.mkdir()
            try:
                WAYS[name](trial)
                print(f"{name}: ok", flush=True)
            except BenchError as error:
                print(f"{name}: failed: {error}", flush=True)
                failures += 1
    return 1 if failures else 0


if __name__ == "__main__":
    exit_with(main)
