"""Reads and edits Rust functions with tree-sitter, which `load_language` installs first."""
