"""A team's repository, and the machine on which its jobs run."""

import os
import re
import subprocess
import tempfile
from pathlib import Path

import pytest
import yaml

ROOT = Path(__file__).parents[3]
SHOP = ROOT / "docs/examples/shop/billing"
NO_COMMIT = "0" * 40
# Stands for the installed program.
PROGRAM = f'#!/bin/sh\nexec "{os.environ["CLONECFG"]}" "$@"\n'
# Does what `cargo install` does, without the minutes that a build takes.
CARGO = """\
#!/bin/sh
echo "$PWD: $*" >> "$HOME/builds"
while [ "$1" != --root ]; do shift; done
mkdir -p "$2/bin" && cp "$HOME/program" "$2/bin/clonecfg"
"""


def yaml_blocks(page):
    return re.findall(r"^```ya?ml\n(.*?)^```", page.read_text(), re.DOTALL | re.MULTILINE)


def recipes(key):
    """The blocks of the manual that have this key at the top."""
    blocks = map(yaml.safe_load, yaml_blocks(ROOT / "docs/ci.md"))
    return [block for block in blocks if key in block]


def write_program(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)
    path.chmod(0o755)


class Team:
    """`main` starts with two unrelated functions. `origin` is also the team's work tree."""

    def __init__(self, home):
        self.home = home
        write_program(home / "program", PROGRAM)
        write_program(home / "bin/cargo", CARGO)
        self.environment = {
            "PATH": f"{home / 'bin'}:{os.environ['PATH']}",
            "HOME": str(home),
            "GIT_CONFIG_NOSYSTEM": "1",
            "GIT_AUTHOR_NAME": "Tester",
            "GIT_COMMITTER_NAME": "Tester",
            "EMAIL": "tester@example.com",
            "MIMALLOC_ALLOW_THP": "0",
        }
        self.origin = home / "team/shop"
        self.origin.mkdir(parents=True)
        self.git("init", "--initial-branch=main")
        self.git("config", "uploadpack.allowAnySHA1InWant", "true")
        self.write("invoices.py", (SHOP / "invoices.py").read_text())
        self.first = self.write("reminders.py", (SHOP / "reminders.py").read_text())

    def git(self, *words, cwd=None):
        done = self.run(["git", *words], cwd or self.origin)
        assert done.returncode == 0, done.stdout
        return done.stdout.strip()

    def run(self, command, cwd, **variables):
        streams = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
        environment = self.environment | variables
        return subprocess.run(command, cwd=cwd, env=environment, text=True, **streams)

    def tip(self, revision="HEAD"):
        return self.git("rev-parse", revision)

    def write(self, name, text):
        (self.origin / name).write_text(text)
        self.git("add", name)
        self.git("commit", "--allow-empty", "-m", f"Write {name}")
        return self.tip()

    def paste(self, original="invoices.py"):
        return self.write(f"pasted_{original}", (self.origin / original).read_text())

    def branch(self, name, *, pastes, start="main"):
        """Its last commit adds no copy, so a job that judges only that one passes."""
        self.git("switch", "--create", name, start)
        if pastes:
            self.paste()
        tip = self.write(f"{name}.py", f"NAME = {name!r}\n")
        self.git("switch", "main")
        return tip

    def merge(self, branch, onto, ref, method="merge"):
        """Makes the commit that a host makes to try a change, under a ref that is no branch."""
        self.git("switch", "--detach", onto)
        if method == "merge":
            self.git("merge", "--no-ff", "--no-edit", branch)
        elif method == "squash":
            self.git("merge", "--squash", branch)
            self.git("commit", "-m", branch)
        else:
            self.git("cherry-pick", f"HEAD..{branch}")
        self.git("update-ref", ref, "HEAD")
        self.git("switch", "main")
        return self.tip(ref)

    def lengthen(self, commits):
        for _ in range(commits):
            self.git("commit", "--allow-empty", "-m", "Go on")

    def fork(self):
        """A copy of the repository as it is now."""
        fork = self.home / "visitor/shop"
        self.git("clone", "--bare", "--no-local", self.origin, fork)
        self.git("config", "uploadpack.allowAnySHA1InWant", "true", cwd=fork)
        return fork

    def check_out(self, commit, depth, remote=None):
        """As both hosts do: one commit, and every branch only if the depth is 0."""
        folder = Path(tempfile.mkdtemp(dir=self.home))
        self.git("init", cwd=folder)
        self.git("remote", "add", "origin", (remote or self.origin).as_uri(), cwd=folder)
        extent = f"--depth={depth}" if depth else "+refs/heads/*:refs/remotes/origin/*"
        self.git("fetch", "origin", extent, f"+{commit}:refs/run", cwd=folder)
        self.git("checkout", "--detach", commit, cwd=folder)
        return folder

    def builds(self):
        log = self.home / "builds"
        return log.read_text().splitlines() if log.exists() else []


def assert_verdict(done, pastes):
    """Fails for the branch's own paste, and never for the copy of reminders.py that others made."""
    assert done.returncode == int(pastes), done.stdout
    assert ("pasted_invoices.py" in done.stdout) == pastes, done.stdout
    assert "pasted_reminders.py" not in done.stdout, done.stdout


either_way = pytest.mark.parametrize("pastes", [True, False])
