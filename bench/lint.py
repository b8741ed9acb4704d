"""Checks the Python scripts with the pinned ruff and mypy. Exits with 1 if either objects."""

import argparse
import subprocess

from parts.programs import toolbox
from parts.programs.process import Command
from parts.script import ROOT, exit_with


def main() -> int:
    argparse.ArgumentParser(description=__doc__).parse_args()
    # Mypy reads type stubs from the environment that it runs in.
    toolbox.provide_rust_parser()
    toolbox.install("types-pyyaml")
    ruff, mypy = toolbox.pip_program("ruff"), toolbox.pip_program("mypy")
    checks: list[Command] = [[ruff, "check"], [ruff, "format", "--check"], [mypy]]
    codes = [subprocess.run(check, cwd=ROOT, check=False).returncode for check in checks]
    return 1 if any(codes) else 0


if __name__ == "__main__":
    exit_with(main)
