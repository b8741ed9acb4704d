"""Finds the code that reads and edits the functions of a language, given the language's name."""

from parts.injection.functions import Language
from parts.injection.python import Python
from parts.programs import toolbox


def load_language(name: str) -> Language:
    if name == "python":
        return Python()
    # This module can only be imported once its parser is installed.
    toolbox.provide_rust_parser()
    from parts.injection.rust.edits import Rust

    return Rust()
