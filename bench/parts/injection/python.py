"""Reads Python functions, and makes the edits that depend on Python's syntax."""

import ast
import re
import symtable
import warnings
from collections.abc import Iterator
from itertools import accumulate
from pathlib import Path
from random import Random

from parts.injection.functions import Function, Role, Source, Span, Splice, Statement, fresh_names
from parts.programs import formatters

Definition = ast.FunctionDef | ast.AsyncFunctionDef

REFORMAT_WIDTH = 50
RECEIVERS = {"self", "cls"}
OPPOSITES: dict[type[ast.cmpop], type[ast.cmpop]] = {
    ast.Eq: ast.NotEq,
    ast.NotEq: ast.Eq,
    ast.Is: ast.IsNot,
    ast.IsNot: ast.Is,
    ast.In: ast.NotIn,
    ast.NotIn: ast.In,
}


class Positions:
    """Turns the lines and columns of `ast` into offsets."""

    def __init__(self, text: bytes) -> None:
        self.text = text
        self.line_starts = [0, *accumulate(len(line) + 1 for line in text.split(b"\n"))]

    def span(self, node: ast.stmt | ast.expr | ast.arg) -> Span:
        assert node.end_lineno is not None and node.end_col_offset is not None
        return Span(
            self.line_starts[node.lineno - 1] + node.col_offset,
            self.line_starts[node.end_lineno - 1] + node.end_col_offset,
        )

    def block_span(self, block: list[ast.stmt]) -> Span:
        start = self.span(block[0]).start
        if decorators := getattr(block[0], "decorator_list", None):
            start = self.text.rindex(b"@", 0, self.span(decorators[0]).start)
        return Span(start, self.span(block[-1]).end)

    def word_after(self, offset: int, keyword: str) -> Span:
        """The name after the next `keyword`, for names that have no node of their own."""
        found = re.compile(rb"\b%b[\s\\]+([^\s(:\[]+)" % keyword.encode()).search(self.text, offset)
        assert found is not None
        return Span(*found.span(1))

    def source(self, tree: ast.AST) -> Source:
        strings = (
            node for node in ast.walk(tree) if isinstance(node, ast.Constant | ast.JoinedStr)
        )
        spans = (self.span(node) for node in strings if node.end_lineno != node.lineno)
        # A string on several lines without triple quotes or a backslash is an implicit
        # concatenation, which is safe to indent.
        breaks = re.compile(rb"'''|\"\"\"|\\\n")
        return Source(self.text, [span for span in spans if breaks.search(self.text, *span)])


class Python:
    name = "python"
    line_comment = b"#"

    def extract(self, file: Path, sizes: range) -> Iterator[tuple[int, bytes]]:
        """Drops decorators and the docstring, which would outweigh the code in a count of lines."""
        text = file.read_bytes().replace(b"\r\n", b"\n")
        tree = formatters.parse_python(text)
        if tree is None:
            return
        positions = Positions(text)
        for node in _outermost_functions(tree.body):
            documented = ast.get_docstring(node, clean=False) is not None
            body = node.body[1:] if documented else node.body
            if _count(body) not in sizes or node.name.startswith("test"):
                continue
            alone = positions.source(node).excerpt(positions.span(node), 0) + b"\n"
            if function := self.parse(alone):
                if documented:
                    docstring = function.body[0].span
                    alone = alone[: docstring.start] + alone[docstring.end :].lstrip()
                yield node.lineno, alone

    def parse(self, text: bytes) -> Function | None:
        tree = formatters.parse_python(text)
        if tree is None or len(tree.body) != 1 or not isinstance(tree.body[0], Definition):
            return None
        positions = Positions(text)
        source = positions.source(tree)
        body = _statements(tree.body[0].body, positions, source)
        return Function(text, source.verbatim, positions.span(tree.body[0]), body)

    def is_valid(self, text: bytes) -> bool:
        # Compiling runs nothing, and unlike parsing it rejects a stray `break` or `await`.
        try:
            with warnings.catch_warnings(action="ignore"):
                compile(text, "case", "exec", dont_inherit=True)
        except (SyntaxError, ValueError):
            return False
        return True

    def reformat(self, function: Function) -> bytes | None:
        return formatters.with_ruff(function.text, REFORMAT_WIDTH)

    def rename(self, function: Function, random: Random) -> bytes | None:
        root, positions = _reparse(function)
        names = fresh_names(_own_names(function.text, root) | {root.name}, function.text, random)
        splices: list[Splice] = []
        for name, span in _mentions(root, positions):
            if name in names:
                # Before Python 3.12, positions inside f-strings can be wrong.
                if function.text[span.start : span.end] != name.encode():
                    return None
                splices.append((span, names[name].encode()))
        return function.spliced(splices) if len(set(splices)) == len(splices) else None

    def change_literals(self, function: Function, random: Random) -> bytes | None:
        root, positions = _reparse(function)
        splices: list[Splice] = []
        for node in (node for statement in root.body for node in _constants(statement)):
            value, step = node.value, random.randint(1, 9)
            if isinstance(value, str):
                changed = repr(f"{value}{step}")
            elif isinstance(value, bytes):
                changed = repr(value + b"%d" % step)
            elif isinstance(value, int | float) and not isinstance(value, bool):
                changed = repr(value + step)
            else:
                continue
            splices.append((positions.span(node), changed.encode()))
        return function.spliced(splices)

    def invert_if(self, function: Function, random: Random) -> bytes | None:
        root, positions = _reparse(function)
        choices = []
        for node in ast.walk(root):
            if isinstance(node, ast.If) and node.orelse:
                then, other = positions.block_span(node.body), positions.block_span(node.orelse)
                own_lines = function.starts_line(then.start) and function.starts_line(other.start)
                if own_lines and not _is_elif(function.text, other):
                    choices.append((node.test, then, other))
        if not choices:
            return None
        test, then, other = random.choice(choices)
        return function.spliced(
            [
                (positions.span(test), ast.unparse(_negated(test)).encode()),
                (then, function.excerpt(other, function.indentation(then.start))),
                (other, function.excerpt(then, function.indentation(other.start))),
            ]
        )

    def split_and(self, function: Function, random: Random) -> bytes | None:
        root, positions = _reparse(function)
        # With an `else`, nested ifs would mean something else.
        choices = [
            (node, node.test.values)
            for node in ast.walk(root)
            if isinstance(node, ast.If)
            and not node.orelse
            and isinstance(node.test, ast.BoolOp)
            and isinstance(node.test.op, ast.And)
        ]
        if not choices:
            return None
        node, (first, *others) = random.choice(choices)
        rest = others[0] if len(others) == 1 else ast.BoolOp(ast.And(), others)
        span = positions.span(node)
        keyword = "elif" if _is_elif(function.text, span) else "if"
        inner = function.indentation(span.start) + 4
        heads = f"{keyword} {ast.unparse(first)}:\n{' ' * inner}if {ast.unparse(rest)}:\n"
        body = function.excerpt(positions.block_span(node.body), inner + 4)
        return function.spliced([(span, heads.encode() + b" " * (inner + 4) + body)])


def _reparse(function: Function) -> tuple[Definition, Positions]:
    tree = formatters.parse_python(function.text)
    assert tree is not None and isinstance(tree.body[0], Definition)
    return tree.body[0], Positions(function.text)


def _blocks(node: ast.stmt) -> list[list[ast.stmt]]:
    clauses = [*getattr(node, "handlers", ()), *getattr(node, "cases", ())]
    blocks = [getattr(node, "body", []), *(clause.body for clause in clauses)]
    blocks += [getattr(node, "orelse", []), getattr(node, "finalbody", [])]
    return [block for block in blocks if block]


def _count(block: list[ast.stmt]) -> int:
    return sum(1 + sum(map(_count, _blocks(node))) for node in block)


def _outermost_functions(block: list[ast.stmt]) -> Iterator[Definition]:
    for node in block:
        if isinstance(node, Definition):
            yield node
        else:
            for inner in _blocks(node):
                yield from _outermost_functions(inner)


def _is_elif(text: bytes, span: Span) -> bool:
    return re.compile(rb"elif\b").match(text, span.start) is not None


def _statements(block: list[ast.stmt], positions: Positions, source: Source) -> list[Statement]:
    statements = []
    for node in block:
        span = positions.block_span([node])
        blocks = [_statements(inner, positions, source) for inner in _blocks(node)]
        free_standing = source.starts_line(span.start) and not _is_elif(source.text, span)
        role = Role.CONTROL if blocks else _simple_role(node)
        statements.append(Statement(span, role, blocks, free_standing))
    return statements


def _simple_role(node: ast.stmt) -> Role:
    match node:
        case ast.Return():
            return Role.RETURN
        case ast.Raise():
            return Role.RAISE
        case ast.Break() | ast.Continue():
            return Role.JUMP
        case ast.Import() | ast.ImportFrom() | ast.Pass() | ast.Global() | ast.Nonlocal():
            return Role.DECLARATION
        case ast.Expr(value=ast.Constant()) | ast.AnnAssign(value=None):
            return Role.DECLARATION
        case _:
            return Role.PLAIN


def _own_names(text: bytes, root: Definition) -> set[str]:
    """The parameters and locals that are safe to rename by replacing every mention of the name."""
    bound: set[str] = set()
    fixed = set(RECEIVERS)
    with warnings.catch_warnings(action="ignore"):
        tables = [symtable.symtable(text.decode(), "case", "exec")]
    while tables:
        table = tables.pop()
        tables += table.get_children()
        for symbol in table.get_symbols():
            foreign = symbol.is_global() or symbol.is_imported() or symbol.is_nonlocal()
            if isinstance(table, symtable.Function) and not foreign:
                bound.add(symbol.get_name())
            else:
                fixed.add(symbol.get_name())
    nested = {node.name for node in ast.walk(root) if isinstance(node, Definition)}
    for node in ast.walk(root):
        match node:
            case ast.MatchAs(name=str(name)) | ast.MatchStar(name=str(name)):
                fixed.add(name)
            case ast.MatchMapping(rest=str(name)) | ast.ClassDef(name=name):
                fixed.add(name)
            case ast.Call(func=ast.Name(id=callee)) if callee in nested:
                fixed.update(keyword.arg for keyword in node.keywords if keyword.arg)
    return bound - fixed


def _mentions(root: Definition, positions: Positions) -> Iterator[tuple[str, Span]]:
    """Each place that names a variable or a function, recursive calls of a method included."""
    is_method = any(argument.arg in RECEIVERS for argument in root.args.args[:1])
    for node in ast.walk(root):
        match node:
            case ast.Name(id=name) if not (is_method and name == root.name):
                yield name, positions.span(node)
            case ast.arg(arg=name) if not (is_method and name == root.name):
                start = positions.span(node).start
                yield name, Span(start, start + len(name.encode()))
            case ast.FunctionDef(name=name) | ast.AsyncFunctionDef(name=name):
                yield name, positions.word_after(positions.span(node).start, "def")
            case ast.ExceptHandler(type=ast.expr() as caught, name=str(name)):
                yield name, positions.word_after(positions.span(caught).end, "as")
            case ast.Attribute(value=ast.Name(id=owner), attr=root.name) if owner in RECEIVERS:
                end = positions.span(node).end
                yield root.name, Span(end - len(root.name.encode()), end)


def _constants(node: ast.AST) -> Iterator[ast.Constant]:
    """The constants outside f-strings. Inside one, a new literal's quotes could end the string."""
    if isinstance(node, ast.Constant):
        yield node
    elif not isinstance(node, ast.JoinedStr):
        for child in ast.iter_child_nodes(node):
            yield from _constants(child)


def _negated(test: ast.expr) -> ast.expr:
    """The opposite condition, as a programmer would write it."""
    match test:
        case ast.UnaryOp(op=ast.Not()):
            return test.operand
        case ast.Compare(ops=[operator]) if type(operator) in OPPOSITES:
            return ast.Compare(test.left, [OPPOSITES[type(operator)]()], test.comparators)
        case _:
            return ast.UnaryOp(ast.Not(), test)
