"""Times the language server and the MCP server on django, beside a cold scan and jscpd's servers.

An edit pastes one of django's functions into another of its files. A query is such a function.
"""

import argparse
import ast
import random
import shutil
import statistics
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from parts import corpus
from parts.histories import IDENTITY
from parts.programs import toolbox
from parts.programs.clients import Agent, Editor
from parts.programs.measure import measure
from parts.programs.process import Command, run
from parts.script import exit_with, note, positive


@dataclass(frozen=True)
class Paste:
    source: str
    function: str
    target: Path


@dataclass(frozen=True)
class Row:
    # For each paste or query whose source it found.
    seconds: list[float]
    megabytes: float


def draw(project: Path, count: int) -> list[Paste]:
    """Functions of 12 to 40 lines without a docstring, each with another file as its target."""
    functions = []
    for path in sorted(project.rglob("*.py")):
        text = path.read_text(encoding="utf-8")
        for node in ast.parse(text).body:
            if isinstance(node, ast.FunctionDef) and not ast.get_docstring(node):
                lines = text.splitlines(keepends=True)[node.lineno - 1 : node.end_lineno]
                if 12 <= len(lines) <= 40:
                    functions.append((path, "".join(lines)))
    chance = random.Random(1)
    targets = chance.sample(sorted({path for path, _ in functions}), count)
    sources = [chance.choice([f for f in functions if f[0] != target]) for target in targets]
    return [
        Paste(path.relative_to(project).as_posix(), function, target)
        for (path, function), target in zip(sources, targets, strict=True)
    ]


def timed(action: Callable[[], object]) -> tuple[float, str]:
    started = time.perf_counter()
    result = action()
    return time.perf_counter() - started, str(result)


def row(outcomes: list[tuple[float, str]], pastes: list[Paste], megabytes: float) -> Row:
    answers = zip(outcomes, pastes, strict=True)
    return Row([seconds for (seconds, said), paste in answers if paste.source in said], megabytes)


def edits(command: Command, project: Path, pastes: list[Paste]) -> Row:
    with closing(Editor(command, project)) as editor:
        outcomes = []
        for paste in pastes:
            text = paste.target.read_text(encoding="utf-8")
            editor.open(paste.target, text)
            pasted = f"{text}\n\n{paste.function}"
            outcomes.append(timed(partial(editor.change, paste.target, pasted)))
            editor.change(paste.target, text)
        return row(outcomes, pastes, editor.megabytes())


def queries(command: Command, project: Path, pastes: list[Paste], tool: str, key: str) -> Row:
    with closing(Agent(command, project)) as agent:
        asks = [partial(agent.call, tool, code=p.function, **{key: "python"}) for p in pastes]
        asks[0]()
        return row([timed(ask) for ask in asks], pastes, agent.megabytes())


def memory(command: Command, project: Path, pastes: list[Paste], count: int) -> Iterator[str]:
    """Each edit makes a text that the server has never seen, and waits for its diagnostics."""
    with closing(Editor(command, project)) as editor:
        texts = {paste.target: paste.target.read_text(encoding="utf-8") for paste in pastes}
        for path, text in texts.items():
            editor.open(path, text)
        for number in range(1, count + 1):
            target = pastes[number % len(pastes)].target
            head, body = pastes[number // 7 % len(pastes)].function.split("(", 1)
            editor.change(target, f"{texts[target]}\n\n{head}_{number}({body}    log({number})\n")
            if number % max(count // 10, 1) == 0:
                yield f"| {number:,} | {editor.megabytes():.0f} MB |"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    corpus.add_options(parser, ["python"])
    toolbox.add_binary_option(parser)
    parser.add_argument("--pastes", type=positive, default=30, help="timed ones (default: 30)")
    parser.add_argument(
        "--edits", type=int, default=10_000, help="while memory is watched (default: 10000)"
    )
    parser.add_argument("--no-peers", action="store_true", help="measure only clonecfg")
    options = parser.parse_args()
    binary = toolbox.clonecfg(options.binary)
    with tempfile.TemporaryDirectory() as scratch:
        project = Path(scratch).resolve()
        shutil.copytree(corpus.fetch(options.corpus, "python") / "django", project / "django")
        for step in (["init"], ["add", "--all"], ["commit", "--message=django"]):
            run(["git", *IDENTITY, *step], cwd=project)
        pastes = draw(project, options.pastes)
        lsp: Command = [binary, "lsp"]
        mcp: Command = [binary, "mcp"]
        runs = {
            "clonecfg, edit to diagnostics": partial(edits, lsp, project, pastes),
            "clonecfg, `find_similar`": partial(
                queries, mcp, project, pastes, "find_similar", "language"
            ),
        }
        if not options.no_peers:
            jscpd: Command = [toolbox.pip_program("jscpd"), "--format", "python"]
            runs["jscpd, edit to diagnostics"] = partial(edits, [*jscpd, "--lsp"], project, pastes)
            runs["jscpd, `check_duplication`"] = partial(
                queries, [*jscpd, "--mcp", "."], project, pastes, "check_duplication", "format"
            )
        scans, rows = [], {}
        for name, measured in runs.items():
            note(name)
            scans += [measure([binary, "scan", "--no-cache"], project).seconds for _ in range(3)]
            rows[name] = measured()
        cold = statistics.median(scans)
        print(f"A cold scan takes {cold:.2f} s.\n")
        print("| | Median | Of a cold scan | Slowest | Found | Memory |")
        print("| --- | ---: | ---: | ---: | ---: | ---: |")
        for name, result in rows.items():
            median, slowest = statistics.median(result.seconds), max(result.seconds)
            cells = [f"{1e3 * median:.0f} ms", f"{median / cold:.3f}", f"{1e3 * slowest:.0f} ms"]
            cells += [f"{len(result.seconds)} of {len(pastes)}", f"{result.megabytes:.0f} MB"]
            print(f"| {name} | {' | '.join(cells)} |")
        if options.edits:
            print("\n| Edits | Memory |\n| ---: | ---: |")
            for line in memory(lsp, project, pastes, options.edits):
                print(line, flush=True)
    return 0


if __name__ == "__main__":
    exit_with(main)
