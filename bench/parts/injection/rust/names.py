"""Renames a Rust function, its parameters and its locals, by scope."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from random import Random

from tree_sitter import Node

from parts.injection.functions import Span, Splice, fresh_names
from parts.injection.rust.tree import (
    STRINGS,
    ancestors,
    descendants,
    field,
    parent,
    parts,
    span,
    text,
)

# An identifier directly inside one of these nodes is not a variable.
PATHS = {"scoped_identifier", "scoped_type_identifier", "label", "lifetime", "macro_invocation"}
# `{name}`, `{name:?}` and `{:name$}` in a format string. `{{` is matched only to skip it.
CAPTURE = re.compile(rb"\{\{|\\u\{|\{(\w+)(?=[:}])|(?<=[:.<>^])0?([a-z_]\w*)\$")


@dataclass(frozen=True)
class Binding:
    node: Node
    scope: Span


def renaming(function: Node, source: bytes, random: Random) -> Iterator[Splice]:
    bindings = list(_bindings(function))
    own_name = field(function, "name")
    is_method = parent(function).type == "declaration_list"
    if not is_method:
        bindings.append(Binding(own_name, span(function)))
    old_names = {text(binding.node).decode() for binding in bindings} | {text(own_name).decode()}
    names = {
        old.encode(): new.encode() for old, new in fresh_names(old_names, source, random).items()
    }

    def is_bound(name: bytes, offset: int) -> bool:
        return any(
            text(binding.node) == name
            and (offset == binding.node.start_byte or offset in range(*binding.scope))
            for binding in bindings
        )

    for node in descendants(function):
        old = text(node)
        if node.type in STRINGS and parent(node).type == "token_tree":
            for found in CAPTURE.finditer(source, *span(node)):
                group = found.lastindex
                if group and is_bound(found[group], found.start()):
                    yield Span(*found.span(group)), names[found[group]]
        elif old not in names:
            continue
        elif node == own_name or (old == text(own_name) and _follows_self(node, source)):
            yield span(node), names[old]
        elif is_bound(old, node.start_byte):
            yield from _rename_variable(node, names[old], source)


def _follows_self(node: Node, source: bytes) -> bool:
    """Whether a name is that of a method being called on `self` or `Self`."""
    called = source.startswith(b"(", node.end_byte)
    return called and source.endswith((b"self.", b"Self::"), 0, node.start_byte)


def _rename_variable(node: Node, new: bytes, source: bytes) -> Iterator[Splice]:
    """A shorthand field keeps its name, so `Point { x }` becomes `Point { x: new }`."""
    holder = parent(node)
    if node.type == "shorthand_field_identifier":
        modifiers = source[holder.start_byte : node.start_byte]
        yield span(holder), text(node) + b": " + modifiers + new
    elif node.type != "identifier" or holder.type in PATHS:
        return
    elif holder.type == "shorthand_field_initializer":
        yield span(node), text(node) + b": " + new
    elif holder.type != "token_tree":
        yield span(node), new
    else:
        # Macro arguments are bare tokens, so the tokens around a name decide what it is.
        before, after = source[: node.start_byte].rstrip(), source[node.end_byte :].lstrip()
        in_struct = re.search(rb"\b[A-Z]\w*\s*\{$", source[: holder.start_byte + 1]) is not None
        starts_field = in_struct and before.endswith((b"{", b","))
        is_member = before.endswith((b".", b"::", b"'")) and not before.endswith(b"..")
        if starts_field and after.startswith((b",", b"}")):
            yield span(node), text(node) + b": " + new
        elif not (starts_field or is_member or re.match(rb"::|![^=]", after)):
            yield span(node), new


def _bindings(function: Node) -> Iterator[Binding]:
    for node in descendants(function):
        match node.type:
            case "parameter":
                pattern, scope = field(node, "pattern"), span(parent(parent(node)))
            case "closure_parameters":
                pattern, scope = node, span(parent(node))
            case "let_declaration":
                pattern, scope = field(node, "pattern"), Span(node.end_byte, parent(node).end_byte)
            case "for_expression":
                pattern, scope = field(node, "pattern"), span(field(node, "body"))
            case "match_pattern" if parts(node) and node.children[0].is_named:
                pattern, scope = node.children[0], span(parent(node))
            case "let_condition":
                pattern, scope = field(node, "pattern"), Span(node.end_byte, _guarded_end(node))
            case _:
                continue
        yield from (Binding(name, scope) for name in _bound_names(pattern))


def _guarded_end(condition: Node) -> int:
    """The offset at which the variables bound by a `let` condition go out of scope."""
    owners = {"if_expression", "while_expression", "match_arm"}
    owner = next(node for node in ancestors(condition) if node.type in owners)
    return (owner.child_by_field_name("consequence") or owner).end_byte


def _bound_names(pattern: Node) -> Iterator[Node]:
    if pattern.type in ("identifier", "shorthand_field_identifier"):
        # A capitalised name is taken for a constant or a unit variant, not a new variable.
        if not text(pattern)[:1].isupper():
            yield pattern
    elif pattern.type not in PATHS:
        for child in parts(pattern):
            if child != pattern.child_by_field_name("type"):
                yield from _bound_names(child)
