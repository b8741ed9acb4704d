"""Times `clonecfg match` on seven programs with contracts, and on their broken variants.

Exits with 1 if one takes a second or more. `cargo test` checks their verdicts.
"""

import argparse
import tempfile
from pathlib import Path

from parts.programs import toolbox
from parts.programs.measure import measure, typical
from parts.script import exit_with

CASES = Path(__file__).parent.parent / "tests/cases/paper-contracts.txt"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    toolbox.add_binary_option(parser)
    binary = toolbox.clonecfg(parser.parse_args().binary)
    print("| Program | Time |\n| --- | ---: |")
    slowest = 0.0
    for case in ("\n" + CASES.read_text()).split("\n=== ")[1:]:
        heading, *files = case.split("\n--- ")
        with tempfile.TemporaryDirectory() as scratch:
            for file in files:
                name, text = file.split("\n", 1)
                Path(scratch, name).write_text(text)
            seconds = typical(measure([binary, "match"], Path(scratch)) for _ in range(5)).seconds
        print(f"| {heading.split(' | ')[1]} | {1000 * seconds:.0f} ms |", flush=True)
        slowest = max(slowest, seconds)
    return 1 if slowest >= 1 else 0


if __name__ == "__main__":
    exit_with(main)
