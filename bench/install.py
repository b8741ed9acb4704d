"""Installs the last commit in each documented way, and scans a sample project with the result.

Everything happens in a temporary folder, from a clone, so a file that was never committed or
packaged is missed here as it would be by a user. Exits with 1 if any way fails.
"""

import argparse
import os
import tarfile
import tempfile
from collections.abc import Callable
from pathlib import Path

from parts.packaging import npm
from parts.packaging.release import release
from parts.packaging.trial import Trial
from parts.programs import toolbox
from parts.programs.process import run
from parts.script import ROOT, TARGET, BenchError, exit_with, note

MATURIN = "maturin==1.16.0"
PRE_COMMIT = "pre-commit==4.7.0"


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


def pre_commit(trial: Trial) -> None:
    program = trial.environment("runner", PRE_COMMIT) / "pre-commit"
    hook: list[str | Path] = ["env", f"MATURIN_PEP517_ARGS=--profile={trial.profile}"]
    hook += [program, "try-repo"]
    project = trial.sample("ab")
    said = run([*hook, trial.clone, "clonecfg-staged"], cwd=project, accept=[1])
    if not all(part in said for part in ("exit code: 1", "b.py", "b.rs")):
        raise BenchError(f"the hook did not fail on the two new copies:\n{said}")

    # A build that may resolve dependencies would make the missing file anew.
    unlocked = trial.folder / "unlocked"
    run(["git", "clone", "--quiet", trial.clone, unlocked])
    run(["git", "rm", "--quiet", "Cargo.lock"], cwd=unlocked)
    said = run([*hook, unlocked, "clonecfg-staged"], cwd=project, accept=[1, 3])
    if "--locked" not in said:
        raise BenchError(f"the hook was built without Cargo.lock:\n{said}")


WAYS: dict[str, Callable[[Trial], None]] = {
    "crate": crate,
    "git": git,
    "wheel": wheel,
    "npm": npm.from_tarball,
    "release": release,
    "pre-commit": pre_commit,
}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", action="append", choices=WAYS, help="try this way; repeatable")
    parser.add_argument("--debug", action="store_true", help="build with the dev profile")
    parser.add_argument(
        "--in-place",
        action="store_true",
        help="use this checkout and its build folder, not a clone",
    )
    parser.add_argument(
        "--binary", type=Path, metavar="PATH", help="the clonecfg for npm (default: build it)"
    )
    options = parser.parse_args()
    if options.binary and "npm" not in (options.only or WAYS):
        parser.error("only the npm way takes --binary; add `--only npm`")
    binary = toolbox.clonecfg(options.binary) if options.binary else None
    profile = "dev" if options.debug else "release"
    # One build folder for every way and every run, so that dependencies are compiled once.
    default = TARGET if options.in_place else TARGET / "install"
    shared = Path(os.environ.get("CARGO_TARGET_DIR", default)).resolve()
    os.environ["CARGO_TARGET_DIR"] = str(shared)
    failures = 0
    with tempfile.TemporaryDirectory(prefix="clonecfg-install-") as temporary:
        clone = ROOT if options.in_place else Path(temporary) / "clone"
        os.environ["PRE_COMMIT_HOME"] = str(Path(temporary) / "pre-commit-home")
        if not options.in_place:
            run(["git", "clone", "--quiet", ROOT, clone])
        for name in options.only or WAYS:
            note(f"trying {name}")
            trial = Trial(Path(temporary) / name, clone, profile, binary)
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
