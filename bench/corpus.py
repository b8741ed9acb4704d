"""Fetches the reference corpus, pinned public packages, into DIR/LANGUAGE."""

import argparse

from parts.corpus import add_options, count_lines, fetch, languages, source_files
from parts.script import exit_with


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    add_options(parser)
    options = parser.parse_args()
    for language in languages(options):
        folder = fetch(options.corpus, language)
        files = source_files(folder, language)
        print(f"{folder}: {len(files):,} files, {sum(map(count_lines, files)):,} lines")
    return 0


if __name__ == "__main__":
    exit_with(main)
