"""A sample project, and the check that an installed clonecfg finds its copies."""

import json
import os
import sys
import tomllib
from dataclasses import dataclass, replace
from pathlib import Path

from parts.programs.process import run
from parts.script import BenchError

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
    """A test of one way to install: an empty folder to work in, and the checkout to install."""

    folder: Path
    clone: Path
    profile: str
    # What the npm package holds. Without it, the clone is built.
    binary: Path | None

    def version(self) -> str:
        return str(tomllib.loads((self.clone / "Cargo.toml").read_text())["package"]["version"])

    def within(self, name: str) -> "Trial":
        """The same trial, in a new folder."""
        (self.folder / name).mkdir()
        return replace(self, folder=self.folder / name)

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
        if requirements:
            run([programs / "python", "-m", "pip", "install", "--quiet", *requirements])
        return programs


def expect(what: str, found: object, expected: object) -> None:
    if found != expected:
        raise BenchError(f"{what}: expected {expected!r}, and found {found!r}")
