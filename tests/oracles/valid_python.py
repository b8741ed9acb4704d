"""Reads a JSON list of sources on standard input, and prints those that CPython can parse."""

import ast
import json
import sys
import warnings


def is_valid(source: str) -> bool:
    try:
        ast.parse(source)
    except SyntaxError:
        return False
    return True


warnings.simplefilter("ignore")
print(json.dumps([source for source in json.load(sys.stdin) if is_valid(source)]))
