"""Checks that `clonecfg fix --write` breaks none of the crates in cases/crates.jsonl."""

import argparse
import json
import os
import re
import shutil
import tempfile
from dataclasses import asdict, dataclass
from pathlib import Path

from parts import corpus
from parts.programs import toolbox
from parts.programs.process import attempt, run
from parts.script import ROOT, TARGET, BenchError, exit_with, note

CRATES = ROOT / "bench" / "cases" / "crates.jsonl"
# The tests in their folders tests/ take too long.
SLOW = ("redb-",)
TEST_RESULT = re.compile(r"^test (.+) \.\.\. (ok|FAILED|ignored)", re.MULTILINE)


@dataclass
class Checked:
    """What `cargo check` says."""

    errors: list[str]
    warnings: list[str]


@dataclass
class Before:
    """How a crate fares as it was published."""

    warnings: list[str]
    # Which tests are run. A published crate may lack files that those in tests/ need to compile.
    selection: str
    results: list[str]


def fetch(store: Path, name: str, version: str) -> Path:
    """The folder that holds the crate in `published`, and all that is made from it."""
    folder = store / f"{name}-{version}"
    if not (folder / "published").exists():
        with tempfile.TemporaryDirectory() as scratch:
            vendor = corpus.download_crates(Path(scratch, "package"), {name: version})
            shutil.copytree(vendor / folder.name, folder / "published")
        with (folder / "published" / "Cargo.toml").open("a", encoding="utf-8") as manifest:
            manifest.write("\n[workspace]\n")
    return folder


def fresh_copy(folder: Path) -> Path:
    """It is always in the same place, so that cargo builds the dependencies once."""
    work = folder / "work"
    shutil.rmtree(work, ignore_errors=True)
    # All crates are built with the installed compiler.
    pins = shutil.ignore_patterns("rust-toolchain*")
    shutil.copytree(folder / "published", work, ignore=pins, copy_function=shutil.copy)
    run(["git", "init", "--quiet"], cwd=work)
    os.environ["CARGO_TARGET_DIR"] = str(folder / "target")
    return work


def check(work: Path) -> Checked:
    done = attempt(["cargo", "check", "--message-format=json"], cwd=work)
    rows = map(json.loads, done.stdout.splitlines())
    messages = [row["message"] for row in rows if row["reason"] == "compiler-message"]
    errors = [message["rendered"] for message in messages if message["level"] == "error"]
    warnings = [message["message"] for message in messages if message["level"] == "warning"]
    if done.returncode != 0 and not errors:
        raise BenchError(f"cargo check fails in {work}:\n{done.stderr.decode()[-2000:]}")
    return Checked(errors, warnings)


def test(work: Path, selection: str) -> list[str]:
    """Each test's name and result. There are none if the tests do not compile."""
    done = attempt(["cargo", "test", "--no-fail-fast", selection], cwd=work)
    found = TEST_RESULT.findall(done.stdout.decode(errors="replace"))
    return sorted(f"{name}: {result}" for name, result in found)


def before(folder: Path) -> Before:
    stored = folder / "before.json"
    if not stored.exists():
        note(f"building and testing {folder.name} as it was published")
        work = fresh_copy(folder)
        checked = check(work)
        if checked.errors:
            raise BenchError(f"{folder.name} does not compile as it is:\n{checked.errors[0]}")
        for selection in ("--lib",) if folder.name.startswith(SLOW) else ("--tests", "--lib"):
            if results := test(work, selection):
                break
        stored.write_text(json.dumps(asdict(Before(checked.warnings, selection, results))))
    return Before(**json.loads(stored.read_text()))


def merge(binary: Path, work: Path, *flags: str) -> int:
    command = [str(binary), "fix", "--write", "--allow-dirty", "--no-cache", "--format=json"]
    return len(json.loads(run([*command, *flags], cwd=work))["changes"])


def measure(binary: Path, folder: Path, *flags: str) -> bool:
    """Prints what the merges do to a crate, and says whether it is as good as before."""
    old = before(folder)
    work = fresh_copy(folder)
    merges = merge(binary, work, *flags)
    title = " ".join([folder.name, *flags])
    if merges == 0:
        print(f"{title}: no merges", flush=True)
        return True
    new = check(work)
    warnings = sorted(set(new.warnings) - set(old.warnings))
    print(f"{title}: {merges} merges, {len(new.errors)} errors, {len(warnings)} new warnings")
    changed = []
    if not flags:
        changed = sorted(set(old.results) ^ set(test(work, old.selection)))
        print(f"  {len(changed)} differences in {len(old.results)} test results")
    for fault in new.errors + warnings + changed:
        print(" ", fault)
    return not (new.errors or changed)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="CRATE", help="(default: all)")
    parser.add_argument("--all", action="store_true", help="pass --all to fix, and run no tests")
    parser.add_argument("--prepare", action="store_true", help="only test them as they are")
    parser.add_argument("--store", type=Path, default=TARGET / "crates", help="where they are kept")
    toolbox.add_binary_option(parser)
    options = parser.parse_args()
    rows = map(json.loads, CRATES.read_text(encoding="utf-8").splitlines())
    versions = {row["name"]: row["version"] for row in rows}
    if unknown := set(options.names) - set(versions):
        raise BenchError(f"{CRATES} does not list {', '.join(sorted(unknown))}")
    binary = None if options.prepare else toolbox.clonecfg(options.binary)
    os.environ["CARGO_PROFILE_DEV_DEBUG"] = "false"
    # With the usual 256 cases, the property tests of one crate take over ten minutes.
    os.environ["PROPTEST_CASES"] = "4"
    is_sound = True
    for name in options.names or versions:
        folder = fetch(options.store.resolve(), name, versions[name])
        if binary is None:
            print(f"{folder.name}: {len(before(folder).results)} tests", flush=True)
        else:
            is_sound &= measure(binary, folder, *(["--all"] if options.all else []))
    return 0 if is_sound else 1


if __name__ == "__main__":
    exit_with(main)
