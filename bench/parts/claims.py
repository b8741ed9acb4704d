"""Writes guessed contracts into Python source, and makes the source check them as it runs."""

import ast
from collections.abc import Iterator
from dataclasses import dataclass

Function = ast.FunctionDef | ast.AsyncFunctionDef

OF_ANY_RESULT = ["False", "result", "not result", "result is None", "result is not None"]
OF_NUMBERS = ["result >= 0", "result != 0", "len(result) > 0"]
MAX_NAMES = 4
ACTIVE, RESTING = "# clonecfg: ensures", "# in another turn:"

# The module that checked source imports. It logs each claim's first success and first failure.
CHECKER = """
import os
logged = set()
def check(result, *claims):
    for key, claim in claims:
        try:
            entry = (key, bool(claim(result)))
        except Exception:
            entry = (key, False)
        if entry not in logged:
            logged.add(entry)
            with open(os.environ["CLAIMS_LOG"], "a") as log:
                print(*entry, file=log)
    return result
"""


@dataclass(frozen=True)
class Claim:
    """An `ensures` that was proved at one place."""

    path: str
    # That of the `return`.
    line: int
    at_end: bool
    text: str
    comment_line: int


def own_nodes(node: ast.AST) -> Iterator[ast.AST]:
    """The nodes under one, but for those in nested functions and classes."""
    for child in ast.iter_child_nodes(node):
        if not isinstance(child, Function | ast.Lambda | ast.ClassDef):
            yield child
            yield from own_nodes(child)


def functions(tree: ast.AST) -> Iterator[Function]:
    for node in ast.walk(tree):
        if isinstance(node, Function) and not any(
            isinstance(part, ast.Yield | ast.YieldFrom) for part in own_nodes(node)
        ):
            yield node


def guesses(function: Function) -> list[str]:
    """Conditions on the result, on the parameters that keep their values, and on their fields."""
    nodes = list(ast.walk(function))
    stored = {n.id for n in nodes if isinstance(n, ast.Name) and not isinstance(n.ctx, ast.Load)}
    kept = [p.arg for p in function.args.args if p.arg not in stored and p.arg != "result"]
    fields = sorted(
        {
            ast.unparse(node)
            for node in nodes
            if isinstance(node, ast.Attribute) and ast.unparse(node.value) in kept
        }
    )
    forms = ["{} is None", "{} is not None", "{}", "not {}", "result == {}"]
    # A proof takes `self` to be of its class, and some code passes None.
    names = [name for name in kept if name != "self"][:MAX_NAMES] + fields[:MAX_NAMES]
    return OF_ANY_RESULT + OF_NUMBERS + [form.format(name) for name in names for form in forms]


def with_contracts(source: str, turn: int, turns: int) -> str:
    """Every function gets its comments, so that lines never move, but they are contracts only in
    its own turn. A caller's proof would otherwise always rest on its callee's unproved guesses."""
    lines = source.split("\n")
    for number, function in enumerate(sorted(functions(ast.parse(source)), key=first_line)[::-1]):
        mark = ACTIVE if number % turns == turn else RESTING
        line = first_line(function) - 1
        indent = " " * function.col_offset
        lines[line:line] = [f"{indent}{mark} {guess}" for guess in guesses(function)]
    return "\n".join(lines)


def is_guess(line: str) -> bool:
    return line.lstrip().startswith((ACTIVE, RESTING))


def first_line(function: Function) -> int:
    return min([function.lineno, *(decorator.lineno for decorator in function.decorator_list)])


def return_lines(source: str) -> dict[int, int]:
    """For each line of a `return`, its first line."""
    returns = (node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Return))
    return {
        line: node.lineno
        for node in returns
        for line in range(node.lineno, (node.end_lineno or node.lineno) + 1)
    }


def with_checks(source: str, claims: dict[int, Claim]) -> str:
    """The same code, in which each return passes its value through the claims proved there."""
    tree = ast.parse(source)
    all_functions = sorted(functions(tree), key=first_line)
    owned: dict[Function, dict[int, Claim]] = {}
    for key, claim in claims.items():
        owner = next(found for found in all_functions if first_line(found) > claim.comment_line)
        owned.setdefault(owner, {})[key] = claim
    for function, own in owned.items():
        for node in [node for node in own_nodes(function) if isinstance(node, ast.Return)]:
            here = {key: c for key, c in own.items() if not c.at_end and c.line == node.lineno}
            node.value = checked(node.value, here)
        at_end = {key: claim for key, claim in own.items() if claim.at_end}
        function.body.append(ast.Return(checked(None, at_end)))
    return ast.unparse(tree)


def checked(value: ast.expr | None, claims: dict[int, Claim]) -> ast.expr | None:
    if not claims:
        return value
    pairs = ", ".join(f"({key}, lambda result: {claim.text})" for key, claim in claims.items())
    result = ast.unparse(value) if value else "None"
    return ast.parse(f"__import__('claim_checker').check(({result}), {pairs})", mode="eval").body
