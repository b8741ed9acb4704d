"""Looks for false proofs in real Python code.

It gives every function of networkx some guessed `ensures`, lets `clonecfg match` prove what it
can, and then runs its tests with a check at each proof. It lists the checks that fail.
"""

import argparse
import json
import os
import shlex
import shutil
import tempfile
from pathlib import Path

from parts import claims, corpus
from parts.claims import Claim
from parts.programs import toolbox
from parts.programs.process import Command, attempt, run
from parts.script import BenchError, exit_with, note

TURNS = 3


def prove(binary: Path, folder: Path, sources: dict[str, str]) -> list[Claim]:
    """The guesses that are proved at a whole `return`, and without any unproved one."""
    is_proved: dict[Claim, bool] = {}
    for turn in range(TURNS):
        returns = {}
        for path, source in sources.items():
            commented = claims.with_contracts(source, turn, TURNS)
            (folder / path).write_text(commented, encoding="utf-8")
            returns[path] = claims.return_lines(commented)
        command: Command = [binary, "match", "--quiet", "--no-cache", "--format=json"]
        for check in json.loads(run(command, cwd=folder))["contracts"]:
            contract, path = check["contract"], check["path"]
            if not contract["implicit"]:
                line = returns[path].get(check["line"], check["line"])
                claim = Claim(path, line, check["at_end"], contract["text"], contract["line"])
                holds = check["verdict"] == "proved" and not check["assumes"]
                is_proved[claim] = holds and is_proved.get(claim, True)
    return [claim for claim, holds in is_proved.items() if holds]


def observe(folder: Path, proved: list[Claim], command: Command) -> tuple[set[Claim], set[Claim]]:
    """The claims that a run of the command comes to, and those among them that fail."""
    by_path: dict[str, dict[int, Claim]] = {}
    for key, claim in enumerate(proved):
        by_path.setdefault(claim.path, {})[key] = claim
    for path, own in by_path.items():
        source = (folder / path).read_text(encoding="utf-8")
        (folder / path).write_text(claims.with_checks(source, own), encoding="utf-8")
    (folder / "claim_checker.py").write_text(claims.CHECKER)
    log = folder / "claims.log"
    os.environ.update(CLAIMS_LOG=str(log), PYTHONPATH=str(folder))
    attempt(command, cwd=folder)
    if not log.exists():
        raise BenchError(f"`{shlex.join(map(str, command))}` came to no proof; check that it runs")
    entries = [line.split() for line in log.read_text().splitlines()]
    reached = {proved[int(key)] for key, _ in entries}
    return reached, {proved[int(key)] for key, holds in entries if holds == "False"}


def report(binary: Path, package: Path, command: Command) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        shutil.copytree(package, folder / package.name)
        sources = {
            path.relative_to(folder).as_posix(): path.read_text(encoding="utf-8")
            for path in corpus.source_files(folder, "python")
            if "tests" not in path.parts
        }
        note(f"proving in {package.name}")
        proved = prove(binary, folder, sources)
        commented = {claim.path: (folder / claim.path).read_text("utf-8") for claim in proved}
        note(f"running {package.name}")
        reached, failed = observe(folder, proved, command)
    print(f"{package.name}: {len(proved)} proofs, {len(reached)} reached, {len(failed)} fail")
    for claim in sorted(failed, key=lambda claim: (claim.path, claim.line, claim.text)):
        before = commented[claim.path].split("\n")[: claim.line]
        print(f"  {claim.path}:{claim.line - sum(map(claims.is_guess, before))}: {claim.text}")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    corpus.add_options(parser, ["python"])
    toolbox.add_binary_option(parser)
    parser.add_argument(
        "--package",
        nargs=2,
        metavar=("FOLDER", "COMMAND"),
        help="another package, and a command that exercises it from the folder above",
    )
    options = parser.parse_args()
    binary = toolbox.clonecfg(options.binary)
    if options.package:
        folder, command = options.package
        report(binary, Path(folder).resolve(), shlex.split(command))
        return 0
    for dependency in ("pytest", "numpy", "scipy"):
        toolbox.install(dependency)
    package = corpus.fetch(options.corpus, "python") / "networkx"
    report(binary, package, [toolbox.PYTHON, "-m", "pytest"])
    return 0


if __name__ == "__main__":
    exit_with(main)
