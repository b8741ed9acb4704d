"""Installs the last commit in each documented way, and scans a sample project with the result.

Everything happens in a temporary folder, from a clone, so a file that was never committed or
packaged is missed here as it would be by a user. Exits with 1 if any way fails.
"""

import argparse
import json
import os
import shlex
import shutil
import signal
import subprocess
import sys
import tarfile
import tempfile
import tomllib
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from parts.programs import toolbox
from parts.programs.process import attempt, run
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

# Takes the place of the binary in the npm package, to show what reaches it.
STAND_IN = """\
#!/bin/sh
[ "$1" = wait ] && echo $$ && exec sleep 60
cat
printf '[%s]' "$@" >&2
exit 7
"""


@dataclass(frozen=True)
class Trial:
    """A test of one way to install: an empty folder to work in, and the git clone to install."""

    folder: Path
    clone: Path
    profile: str
    # What the npm package holds. Without it, the clone is built.
    binary: Path | None

    def sample(self, names: str) -> Path:
        """A git repository of samples. With `names` "ab", it holds a.py, b.py, a.rs and b.rs."""
        project = self.folder / "sample"
        run(["git", "init", "--quiet", project])
        for extension, source in SAMPLES.items():
            for name in names:
                (project / f"{name}.{extension}").write_text(source)
        run(["git", "add", "."], cwd=project)
        return project

    def scan(self, *program: str | Path) -> None:
        project = self.sample("ab")
        report = json.loads(run([*program, "scan", "--format=json"], cwd=project))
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


def expect(what: str, found: object, expected: object) -> None:
    if found != expected:
        raise BenchError(f"{what}: expected {expected!r}, and found {found!r}")


def npm(trial: Trial) -> None:
    pack: list[str | Path] = ["node", trial.clone / "npm" / "pack.js", "--out", trial.folder]
    if trial.binary:
        pack += ["--binary", trial.binary]
    elif trial.profile == "dev":
        pack += ["--binary", trial.cargo_install("--path", trial.clone)]
    tarball = Path(run(pack).strip())
    version = tomllib.loads((trial.clone / "Cargo.toml").read_text())["package"]["version"]
    expect("the tarball's name", tarball.name, f"clonecfg-{version}.tgz")

    project = trial.sample("ab")
    (project / "package.json").write_text("{}")
    # With an empty cache and no network, all that is installed or run comes from the tarball.
    offline = ["--offline", f"--cache={trial.folder / 'cache'}", "--no-update-notifier"]
    run(["npm", "install", *offline, "--ignore-scripts", "--save-dev", tarball], cwd=project)
    npx = ["npx", *offline, "clonecfg"]
    trial.scan(*npx)
    run([*npx, "scan", "--fail-on=any"], cwd=project, accept=[1])

    launcher = project / "node_modules" / ".bin" / "clonecfg"
    [binary] = project.glob("node_modules/clonecfg/binaries/*/clonecfg")
    binary.write_text(STAND_IN)
    done = attempt([*npx, "two words", "", "--help"], cwd=project, stdin=b"in\xff")
    passed = (done.returncode, done.stdout, done.stderr)
    expect("exit code and streams", passed, (7, b"in\xff", b"[two words][][--help]"))
    check_signals(launcher)

    binary.write_text("#!/no/such/loader\n")
    check_refusal(launcher, "another C library")
    binary.parent.rename(binary.parent.with_name("other-platform"))
    check_refusal(launcher, f"no binary for {binary.parent.name}, only for other-platform")


def check_signals(launcher: Path) -> None:
    """The launcher passes a signal on to the stand-in, and ends as the stand-in does."""
    for sent in (signal.SIGHUP, signal.SIGINT, signal.SIGTERM, signal.SIGKILL):
        with subprocess.Popen([launcher, "wait"], stdout=subprocess.PIPE) as process:
            assert process.stdout
            stand_in = int(process.stdout.readline())
            # No program can pass SIGKILL on, so that one goes to the binary.
            is_kill = sent == signal.SIGKILL
            os.kill(stand_in if is_kill else process.pid, sent)
            try:
                # The pipe stays open for as long as either of them runs.
                process.communicate(timeout=20)
            except subprocess.TimeoutExpired:
                os.kill(stand_in, signal.SIGKILL)
                raise BenchError(f"{sent.name} did not reach the binary") from None
        expect(f"status after {sent.name}", process.returncode, 128 + sent if is_kill else -sent)


def check_refusal(launcher: Path, reason: str) -> None:
    done = attempt([launcher, "scan"])
    said = done.stderr.decode()
    if done.returncode != 2 or reason not in said or "node npm/pack.js" not in said:
        raise BenchError(f"expected 2, {reason!r} and a cure, and found {done.returncode}:\n{said}")


WAYS: dict[str, Callable[[Trial], None]] = {
    "crate": crate,
    "git": git,
    "wheel": wheel,
    "npm": npm,
    "pre-commit": pre_commit,
}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", action="append", choices=WAYS, help="try this way; repeatable")
    parser.add_argument("--debug", action="store_true", help="build with the dev profile")
    parser.add_argument(
        "--binary", type=Path, metavar="PATH", help="the clonecfg for npm (default: build it)"
    )
    options = parser.parse_args()
    if options.binary and "npm" not in (options.only or WAYS):
        parser.error("only the npm way takes --binary; add `--only npm`")
    binary = toolbox.clonecfg(options.binary) if options.binary else None
    profile = "dev" if options.debug else "release"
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
