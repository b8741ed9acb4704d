"""Reads Rust functions, and makes the edits that depend on Rust's syntax."""

import re
from collections.abc import Iterator
from pathlib import Path
from random import Random

from tree_sitter import Node

from parts.injection.functions import Function, Role, Source, Splice, Statement, size
from parts.injection.rust import names, tree
from parts.injection.rust.tree import (
    ATTRIBUTES,
    STRINGS,
    ancestors,
    descendants,
    field,
    parent,
    parts,
    span,
    text,
)
from parts.programs import formatters

REFORMAT_WIDTH = 60
# A case mixes code from several crates, so both editions are tried: let chains need 2024, and
# `gen` is a valid name only up to 2021.
EDITIONS = ("2021", "2024")
LOOPS = {"for_expression", "while_expression", "loop_expression"}
JUMPS = {"break_expression", "continue_expression"}
PANICS = {b"panic", b"unreachable", b"unimplemented", b"todo"}
NO_STATEMENTS = {*ATTRIBUTES, "empty_statement", "label"}
TEST_ATTRIBUTE = re.compile(rb"#!?\[(\w+::)*(test|bench)\b|#!?\[cfg\(.*(?<!not\()\btest\b", re.S)


class Rust:
    name = "rust"
    line_comment = b"//"

    def extract(self, file: Path, sizes: range) -> Iterator[tuple[int, bytes]]:
        """Drops attributes and documentation, and wraps a method in a placeholder `impl`."""
        whole = file.read_bytes().replace(b"\r\n", b"\n")
        for node in _production_functions(tree.parse(whole)):
            if node.has_error or size(_block(field(node, "body"), Source(whole, []))) not in sizes:
                continue
            source = _source(whole, node)
            if any(owner.type in ("impl_item", "trait_item") for owner in ancestors(node)):
                alone = b"impl Subject {\n    " + source.excerpt(span(node), 4) + b"\n}\n"
            else:
                alone = source.excerpt(span(node), 0) + b"\n"
            yield source.lines(span(node)).start, alone

    def parse(self, text: bytes) -> Function | None:
        root = tree.parse(text)
        node = tree.first_function(root)
        if root.has_error or node is None:
            return None
        source = _source(text, node)
        return Function(text, source.verbatim, span(node), _block(field(node, "body"), source))

    def is_valid(self, text: bytes) -> bool:
        root = tree.parse(text)
        if root.has_error or any(map(_is_stray_jump, descendants(root))):
            return False
        return _rustfmt(text) is not None

    def reformat(self, function: Function) -> bytes | None:
        return _rustfmt(function.text)

    def rename(self, function: Function, random: Random) -> bytes | None:
        return function.spliced(names.renaming(_reparse(function), function.text, random))

    def change_literals(self, function: Function, random: Random) -> bytes | None:
        splices: list[Splice] = []
        for node in descendants(field(_reparse(function), "body")):
            if changed := _changed_literal(node, function.text, random.randint(1, 9)):
                splices.append((span(node), changed))
        return function.spliced(splices)

    def invert_if(self, function: Function, random: Random) -> bytes | None:
        choices = []
        for node in _ifs(function):
            test, clause = field(node, "condition"), node.child_by_field_name("alternative")
            binds = test.type in ("let_condition", "let_chain")
            if clause and parts(clause)[0].type == "block" and not binds:
                choices.append((test, field(node, "consequence"), parts(clause)[0]))
        if not choices:
            return None
        test, then, other = random.choice(choices)
        swapped = [(span(then), text(other)), (span(other), text(then))]
        return function.spliced([(span(test), _negated(test)), *swapped])

    def split_and(self, function: Function, random: Random) -> bytes | None:
        # With an `else`, nested ifs would mean something else.
        choices = [
            (node, operator)
            for node in _ifs(function)
            if node.child_by_field_name("alternative") is None
            for operator in field(node, "condition").children
            if operator.type == "&&"
        ]
        if not choices:
            return None
        node, operator = random.choice(choices)
        outer = function.indentation(node.start_byte)
        first = function.text[node.start_byte : operator.start_byte].rstrip()
        rest = function.text[operator.end_byte : field(node, "condition").end_byte].strip()
        body = function.excerpt(span(field(node, "consequence")), outer + 4)
        inner = b" " * (outer + 4) + b"if " + rest + b" " + body
        return function.spliced(
            [(span(node), first + b" {\n" + inner + b"\n" + b" " * outer + b"}")]
        )


def _rustfmt(source: bytes) -> bytes | None:
    results = (formatters.with_rustfmt(source, edition, REFORMAT_WIDTH) for edition in EDITIONS)
    return next(filter(None, results), None)


def _reparse(function: Function) -> Node:
    node = tree.first_function(tree.parse(function.text))
    assert node is not None
    return node


def _ifs(function: Function) -> list[Node]:
    return [node for node in descendants(_reparse(function)) if node.type == "if_expression"]


def _source(whole: bytes, node: Node) -> Source:
    strings = (inner for inner in descendants(node) if inner.type in STRINGS)
    return Source(whole, [span(string) for string in strings if b"\n" in text(string)])


def _production_functions(items: Node) -> Iterator[Node]:
    for_tests = False
    for node in parts(items):
        if node.type in ATTRIBUTES:
            for_tests |= TEST_ATTRIBUTE.match(text(node)) is not None
            if for_tests and node.type == "inner_attribute_item":
                return
            continue
        if not for_tests:
            if node.type == "function_item":
                yield node
            elif node.type in ("mod_item", "impl_item", "trait_item"):
                body = node.child_by_field_name("body")
                yield from _production_functions(body) if body else ()
        for_tests = False


def _block(block: Node, source: Source) -> list[Statement]:
    nodes = [node for node in parts(block) if node.type not in NO_STATEMENTS]
    statements = []
    for node in nodes:
        previous = node.prev_named_sibling
        # An attribute belongs to the statement below it, and nothing may come between.
        attributed = previous is not None and previous.type in ATTRIBUTES
        free_standing = source.starts_line(node.start_byte) and not attributed
        statements.append(_statement(node, source, free_standing, is_last=node == nodes[-1]))
    return statements


def _statement(node: Node, source: Source, free_standing: bool, *, is_last: bool) -> Statement:
    nested = list(_inner_blocks(node, source, in_closure=False))
    blocks = [block for block, _ in nested]
    core = parts(node)[0] if node.type == "expression_statement" else node
    is_tail = is_last and not text(node).endswith(b";")
    gives_value = False
    if not all(in_closure for _, in_closure in nested):
        role = Role.CONTROL
        block_like = core.type.endswith("block") or core.type in (
            "if_expression",
            "match_expression",
        )
        inner_value = any(block[-1].gives_value for block in blocks if block)
        unit = core.type in ("for_expression", "while_expression")
        gives_value = is_tail and (inner_value if block_like else not unit)
    elif core.type == "return_expression":
        role = Role.RETURN
    elif core.type in JUMPS:
        role = Role.JUMP
    elif core.type == "macro_invocation" and text(field(core, "macro")) in PANICS:
        role = Role.RAISE
    elif core.type.endswith("_item") or core.type in ("use_declaration", "macro_definition"):
        role = Role.DECLARATION
    else:
        role = Role.VALUE if is_tail else Role.PLAIN
        gives_value = is_tail
    return Statement(span(node), role, blocks, free_standing, gives_value)


def _inner_blocks(
    node: Node, source: Source, *, in_closure: bool
) -> Iterator[tuple[list[Statement], bool]]:
    """The nearest blocks below a node, and whether each lies in a closure.

    A match arm without braces is a block of one statement.
    """
    if node.type == "block":
        yield _block(node, source), in_closure
    elif node.type == "match_arm" and (value := field(node, "value")).type != "block":
        yield [_statement(value, source, free_standing=False, is_last=True)], in_closure
    elif node.type != "token_tree":
        in_closure |= node.type == "closure_expression"
        for child in node.named_children:
            yield from _inner_blocks(child, source, in_closure=in_closure)


def _is_stray_jump(node: Node) -> bool:
    """A `break` or `continue` without its loop, which parsers accept and the compiler does not."""
    if node.type not in JUMPS:
        return False

    def labels(holder: Node) -> set[bytes]:
        return {text(child) for child in holder.named_children if child.type == "label"}

    if wanted := labels(node):
        return not any(wanted == labels(outer) for outer in ancestors(node))
    return not any(outer.type in LOOPS for outer in ancestors(node))


def _changed_literal(node: Node, source: bytes, step: int) -> bytes | None:
    old = text(node)
    if node.type in STRINGS and parent(node).type != "extern_modifier":
        quote = old.rindex(b'"')
        return old[:quote] + b"%d" % step + old[quote:]
    if node.type not in ("integer_literal", "float_literal"):
        return None
    before = source[: node.start_byte].rstrip()
    names_a_field = before.endswith(b".") and not before.endswith(b"..")
    digits = re.match(rb"0x[\da-fA-F_]+|0[ob][\d_]+|[\d_]+", old)
    if names_a_field or digits is None:
        return None
    number = digits[0].replace(b"_", b"")
    value = int(number) if number.isdigit() else int(number, 0)
    # Flipping low bits, unlike adding, keeps the value within its type.
    return b"%d" % (value ^ step) + old[digits.end() :]


def _negated(test: Node) -> bytes:
    """The opposite condition, as a programmer would write it."""
    if test.type == "unary_expression" and text(test).startswith(b"!"):
        return text(parts(test)[0])
    if test.type != "binary_expression":
        return b"!" + text(test)
    if opposite := {"==": b" != ", "!=": b" == "}.get(field(test, "operator").type):
        return text(field(test, "left")) + opposite + text(field(test, "right"))
    return b"!(" + text(test) + b")"
