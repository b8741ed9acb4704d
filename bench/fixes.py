"""Measures `clonecfg fix` on public code: what it merges, how fast, and whether that works."""

import argparse
import json
import os
import random
import shutil
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import median
from typing import Any

from parts import corpus, projects, pypi
from parts.languages import PYTHON_AND_RUST
from parts.programs import scanner, toolbox
from parts.programs.process import Command, attempt, run
from parts.script import ROOT, TARGET, BenchError, exit_with, note, positive

LABELS = ROOT / "bench" / "labels" / "fixes" / "labels.jsonl"
CRATES = ROOT / "bench" / "cases" / "crates.jsonl"
REVIEWED = ROOT / "bench" / "cases" / "reviewed.jsonl"
# What turns on most of each crate's code, beside its default features.
FEATURES = {"tokio": "full", "rustls": "ring", "image": "rayon", "arrow-cast": "prettyprint"}
SUITES = {"networkx": [], "sympy": ["-m", "not slow and not tooslow"]}


def ask(options: argparse.Namespace, folder: Path, *arguments: str) -> Any:
    command = [options.binary, *arguments, "--quiet", "--no-cache", "--format=json"]
    return json.loads(run(command, cwd=folder))


def production_groups(options: argparse.Namespace, folder: Path) -> dict[str, Any]:
    groups = ask(options, folder, "scan", "--language=python,rust")["groups"]
    return {group["id"]: group for group in groups if not group["in_tests"]}


def fix(options: argparse.Namespace, folder: Path, *flags: str) -> Any:
    return ask(options, folder, "fix", *flags, *(["--all"] if options.all else []))


def seconds(command: Command, folder: Path) -> float:
    start = time.perf_counter()
    run(command, cwd=folder)
    return time.perf_counter() - start


def share(options: argparse.Namespace) -> None:
    """How many groups are merged, and how long planning takes beside a cold scan."""
    for language in corpus.languages(options):
        folder = corpus.fetch(options.corpus, language)
        groups = production_groups(options, folder)
        merged = {change["group"] for change in fix(options, folder)["changes"]}
        exact = {key for key in groups if groups[key]["kind"] in ("identical", "structural")}
        print(f"{language}: {len(merged & exact)} of {len(exact)} identical and structural groups,")
        print(f"  {len(merged - exact)} of {len(groups) - len(exact)} others")
        ratios = []
        for _ in range(5):
            scan, plan = (
                seconds([options.binary, command, "--quiet", "--no-cache"], folder)
                for command in ("scan", "fix")
            )
            ratios.append(plan / scan)
        print(f"  fix takes {median(ratios):.2f} times as long as a scan")


def compiles(options: argparse.Namespace) -> None:
    """How many merges pass `cargo check`."""
    os.environ["CARGO_TARGET_DIR"] = str(TARGET / "fixes")
    for name, version in corpus.RUST_CRATES.items():
        with tempfile.TemporaryDirectory() as scratch:
            crate = Path(scratch, name)
            shutil.copytree(corpus.fetch(options.corpus, "rust") / f"{name}-{version}", crate)
            check = ["cargo", "check", "--quiet", f"--features={FEATURES.get(name, '')}"]
            result = fix(options, crate, "--write", f"--check={' '.join(check)}")
            failed = [item for item in result["refused"] if "--check" in item["reasons"][0]]
            passed = len(result["changes"])
            run(check, cwd=crate)
            print(f"{name}: {passed} of {passed + len(failed)} pass", flush=True)
            for item in failed:
                print(" ", item["group"], *item["reasons"])


def outcomes(folder: Path, package: str) -> dict[str, str]:
    report = folder / "tests.xml"
    command: Command = [toolbox.PYTHON, "-m", "pytest", f"--junitxml={report}", *SUITES[package]]
    attempt([*command, package], cwd=folder)
    return pypi.read_results(report)


def tests(options: argparse.Namespace) -> None:
    """Whether the packages' own tests give the same results after all merges."""
    for dependency in ("pytest", "numpy", "scipy", "mpmath", "hypothesis"):
        toolbox.install(dependency)
    os.environ["PYTHONHASHSEED"] = "0"
    for package in SUITES:
        with tempfile.TemporaryDirectory() as scratch:
            folders = [Path(scratch, "before"), Path(scratch, "after")]
            for folder in folders:
                shutil.copytree(corpus.fetch(options.corpus, "python") / package, folder / package)
            merges = len(fix(options, folders[1], "--write")["changes"])
            note(f"testing {package}, before and after")
            with ThreadPoolExecutor() as pool:
                before, after = pool.map(outcomes, folders, [package, package])
            changed = changed_results(before, after)
            print(f"{package}: {merges} merges, and {len(changed)} of {len(before)} results differ")
            print(*changed, sep="\n", flush=True)


def changed_results(before: dict[str, str], after: dict[str, str]) -> list[str]:
    return [test for test in before | after if before.get(test) != after.get(test)]


def faults_in(options: argparse.Namespace, package: pypi.Package, scratch: Path) -> list[str]:
    """Prints what `fix` and `fix --all` do to one package, and gives what they break."""
    checkout = pypi.Checkout(package, options.store, scratch)
    results = checkout.test_results()
    errors = checkout.type_errors()
    broken = checkout.broken_imports()
    passed = sum(not outcome for outcome in results.values())
    print(f"{package.name}: {passed} of {len(results)} tests pass, {errors.total()} mypy errors")
    faults = []
    for flags in ([], ["--all"]):
        checkout = pypi.Checkout(package, options.store, scratch)
        merges = len(ask(options, checkout.root, "fix", "--write", *flags)["changes"])
        found = []
        if merges:
            found += changed_results(results, checkout.test_results())
            found += sorted(checkout.broken_imports() - broken)
        if merges and not flags:
            found += (checkout.type_errors() - errors).elements()
        print(f"  {' '.join(['fix', *flags])}: {merges} merges, {len(found)} faults", flush=True)
        faults += found
    return faults


def packages(options: argparse.Namespace) -> None:
    """Whether merges change a test result or break an import, and default ones add a mypy error."""
    with tempfile.TemporaryDirectory() as scratch:
        chosen = (
            package
            for package in pypi.packages()
            if package.name in options.package or not options.package
        )
        faults = [
            f"{package.name}: {fault}"
            for package in chosen
            for fault in faults_in(options, package, Path(scratch))
        ]
    if faults:
        raise BenchError("\n".join(["the merges have faults:", *faults]))


def published(store: Path, language: str, name: str, version: str) -> Path:
    """The source of a package or a crate, which is downloaded once."""
    folder = store.resolve() / f"{name}-{version}" / "published"
    if not folder.exists():
        note(f"fetching {folder.parent.name}")
        if language == "python":
            pypi.download(name, version, folder)
        else:
            with tempfile.TemporaryDirectory() as scratch:
                vendor = corpus.download_crates(Path(scratch, "package"), {name: version})
                shutil.copytree(vendor / folder.parent.name, folder)
    return folder


def packages_and_crates(options: argparse.Namespace, scratch: Path) -> Iterator[Path]:
    for package in pypi.packages():
        yield pypi.Checkout(package, options.store, scratch).root
    crates = [{**row, "language": "rust"} for row in projects.read_rows(CRATES)]
    for row in [*crates, *projects.read_rows(REVIEWED)]:
        source = published(options.store, row["language"], row["name"], row["version"])
        folder = scratch / source.parent.name
        shutil.copytree(source, folder)
        scanner.mark_root(folder)
        yield folder


def held_out_projects(options: argparse.Namespace, scratch: Path) -> Iterator[Path]:
    clones = projects.Clones(options.clones, options.host)
    for project in projects.projects("held-out").values():
        if project.language in PYTHON_AND_RUST:
            folder = scratch / project.repo.replace("/", "+")
            clones.write(
                project.repo,
                project.commit,
                folder,
                lambda path: path.endswith((".py", ".pyi", ".rs", "Cargo.toml")),
            )
            scanner.mark_root(folder)
            yield folder


def review(options: argparse.Namespace) -> None:
    """Writes the patches of some random merges for a reader, and scores those with a label."""
    labels = {row["group"]: row["commit"] for row in projects.read_rows(LABELS)}
    with tempfile.TemporaryDirectory() as scratch:
        merges: list[tuple[Path, str]] = []
        for source in (packages_and_crates, held_out_projects):
            if len(merges) >= options.size:
                break
            for folder in source(options, Path(scratch)):
                groups = [change["group"] for change in fix(options, folder)["changes"]]
                note(f"{folder.name}: {len(groups)} merges")
                merges += [(folder, group) for group in groups]
        sample = random.Random(options.seed).sample(merges, min(options.size, len(merges)))
        verdicts = [labels[group] for _, group in sample if group in labels]
        print(f"{len(sample)} of {len(merges)} merges are drawn")
        print(
            f"{sum(verdicts)} of {len(verdicts)} labelled ones would be committed, with a new name"
        )
        for folder, group in (merge for merge in sample if merge[1] not in labels):
            print(f"### {group} in {folder.name}")
            sys.stdout.write(
                run([options.binary, "fix", "--quiet", f"--group={group}"], cwd=folder)
            )


def towel(options: argparse.Namespace) -> None:
    """Runs code-towel and clonecfg on one small package."""
    program = toolbox.pip_program("code-towel", "towel")
    commands: dict[str, Command] = {
        "clonecfg": [options.binary, "fix", "--write", "--no-cache"],
        # With types, it declines every file that imports a package without stubs.
        "code-towel": [program, "dry", "flow", "flow", "--no-interactive", "--no-types"],
    }
    for name, command in commands.items():
        with tempfile.TemporaryDirectory() as scratch:
            source, folder = corpus.fetch(options.corpus, "python"), Path(scratch, "flow")
            without_tests = shutil.ignore_patterns("tests")
            shutil.copytree(source / "networkx/algorithms/flow", folder, ignore=without_tests)
            before = sum(map(corpus.count_lines, corpus.source_files(folder, "python")))
            taken = seconds(command, folder.parent)
            after = sum(map(corpus.count_lines, corpus.source_files(folder, "python")))
            print(f"{name}: {taken:.2f} s, and {before} lines become {after}")


def main() -> int:
    jobs: list[Callable[[argparse.Namespace], None]] = [
        share,
        compiles,
        tests,
        packages,
        review,
        towel,
    ]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("job", choices=[job.__name__ for job in jobs])
    parser.add_argument("--all", action="store_true", help="pass --all to fix")
    parser.add_argument("--seed", type=int, default=1, help="of the review's sample (default: 1)")
    parser.add_argument("--size", type=positive, default=40, help="of that sample (default: 40)")
    parser.add_argument(
        "--package",
        action="append",
        default=[],
        choices=[package.name for package in pypi.packages()],
        metavar="NAME",
        help="only this, for packages; repeatable",
    )
    parser.add_argument(
        "--store", type=Path, default=TARGET / "packages", metavar="DIR", help="where they are kept"
    )
    projects.Clones.add_options(parser)
    toolbox.add_binary_option(parser)
    corpus.add_options(parser, PYTHON_AND_RUST)
    options = parser.parse_args()
    options.binary = toolbox.clonecfg(options.binary)
    next(job for job in jobs if job.__name__ == options.job)(options)
    return 0


if __name__ == "__main__":
    exit_with(main)
