"""Fetches the reference corpus, pinned public packages, into DIR/python and DIR/rust."""

import argparse

from parts.corpus import add_options, fetch, languages, source_files
from parts.script import exit_with


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    add_options(parser)
    options = parser.parse_args()
    for language in languages(options):
        folder = fetch(options.corpus, language)
        print(f"{folder}: {len(source_files(folder, language))} files")
    return 0


if __name__ == "__main__":
    exit_with(main)
