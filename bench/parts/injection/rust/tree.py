"""Short queries on tree-sitter's Rust trees. Needs `toolbox.provide_rust_parser` first."""

from collections.abc import Iterator

import tree_sitter_rust
from tree_sitter import Language, Node, Parser

from parts.injection.functions import Span

_PARSER = Parser(Language(tree_sitter_rust.language()))

STRINGS = {"string_literal", "raw_string_literal"}
ATTRIBUTES = {"attribute_item", "inner_attribute_item"}
COMMENTS = {"line_comment", "block_comment"}


def parse(source: bytes) -> Node:
    return _PARSER.parse(source).root_node


def span(node: Node) -> Span:
    return Span(node.start_byte, node.end_byte)


def text(node: Node) -> bytes:
    return node.text or b""


def field(node: Node, name: str) -> Node:
    """A child that the grammar guarantees."""
    child = node.child_by_field_name(name)
    assert child is not None, f"{node.type} has no {name}"
    return child


def parts(node: Node) -> list[Node]:
    """The named children, without comments."""
    return [child for child in node.named_children if child.type not in COMMENTS]


def descendants(node: Node) -> Iterator[Node]:
    """The node and its named descendants in source order, without attributes and comments."""
    pending = [node]
    while pending:
        node = pending.pop()
        if node.type not in ATTRIBUTES:
            yield node
            pending += reversed(parts(node))


def ancestors(node: Node) -> Iterator[Node]:
    while (parent := node.parent) is not None:
        yield parent
        node = parent


def parent(node: Node) -> Node:
    return next(ancestors(node))


def first_function(root: Node) -> Node | None:
    return next((node for node in descendants(root) if node.type == "function_item"), None)
