"""Runs the main commands of a Windows build under Wine. Exits with 1 if one goes wrong.

Each check gets a checkout whose path has a space and an accent, and whose files end their lines
with CRLF. It needs Debian's wine, wine64 and gcc-mingw-w64-x86-64, and a git for Windows.
"""

import argparse
import json
import shutil
import tempfile
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path
from typing import Any

from parts.programs import wine
from parts.programs.clients import Agent, Editor
from parts.programs.process import run
from parts.script import ROOT, BenchError, exit_with

EXAMPLES = ROOT / "docs" / "examples" / "shop" / "billing"
ORIGINAL = "billing/invoices.py"
COPY = "new code/quotes.py"
SUM = """export function weigh(parcels, limit) {
  const heavy = [];
  let weight = 0;
  for (const parcel of parcels) {
    if (parcel.grams > limit && !parcel.split) {
      heavy.push(parcel.label);
    }
    weight += Math.ceil(parcel.grams / 100) * parcel.count;
  }
  console.log(heavy.sort().join(", "), weight);
  return { heavy, weight };
}
"""


class Checkout:
    """It has committed the original, and has the copy in its work tree."""

    def __init__(self, drive: Path, name: str) -> None:
        self.folder = drive / "my café" / name
        self.path = f"C:\\my café\\{name}"
        self.write(ORIGINAL, (EXAMPLES / "invoices.py").read_text())
        self.git("init")
        self.git("config", "core.autocrlf", "true")
        self.commit()
        self.write(COPY, (EXAMPLES / "quotes.py").read_text())

    def write(self, name: str, text: str) -> None:
        (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
        (self.folder / name).write_text(text, newline="\r\n")

    def git(self, *arguments: str) -> str:
        return run(["wine", "git", *arguments], cwd=self.folder)

    def commit(self) -> None:
        self.git("add", "--all")
        self.git("-c", "user.name=a", "-c", "user.email=a@example.com", "commit", "--message=a")

    def clonecfg(self, *arguments: str, code: int = 0) -> str:
        return run(["wine", "clonecfg", *arguments], cwd=self.folder, accept=[code])

    def report(self, *arguments: str) -> Any:
        return json.loads(self.clonecfg(*arguments, "--format=json"))

    def typed(self, line: str, code: int = 0) -> str:
        """Runs a line as `cmd` reads it."""
        (self.folder.parent / "line.bat").write_text(f"@{line}\n", newline="\r\n")
        return run(["wine", "cmd", "/c", "..\\line.bat"], cwd=self.folder, accept=[code])


def expect(found: object, wanted: object) -> None:
    if found != wanted:
        raise BenchError(f"expected {wanted!r}, and found {found!r}")


def expect_in(text: str, words: str) -> None:
    if words not in text:
        raise BenchError(f"expected {words!r} in:\n{text}")


def scan(checkout: Checkout) -> None:
    for path in [".", checkout.path, checkout.path.lower(), f"\\\\?\\{checkout.path}"]:
        members = checkout.report("scan", path)["groups"][0]["members"]
        expect([member["path"] for member in members], [ORIGINAL, COPY])
    expect_in(checkout.clonecfg("scan"), " billing\\invoices.py:4")
    expect_in(checkout.clonecfg("similar", f"{checkout.path}\\{ORIGINAL}:4"), " new code\\quotes")


def patterns(checkout: Checkout) -> None:
    checkout.write("[id].py", "x = 1\n")
    for pattern in ["new code\\*.py", ".\\new code\\", f"{checkout.path.lower()}\\new code"]:
        report = checkout.report("scan", "--exclude", pattern, "--exclude", "\\[id\\].py")
        expect(([file["path"] for file in report["files"]], report["warnings"]), ([ORIGINAL], []))


def long_paths(checkout: Checkout) -> None:
    name = "/".join(["a folder with a long name"] * 12) + "/quotes.py"
    checkout.write(name, (checkout.folder / COPY).read_text())
    expect(len(checkout.report("scan")["groups"][0]["members"]), 3)


def reports(checkout: Checkout) -> None:
    for name in ["sarif", "gitlab", "github", "markdown", "sonar", "cpd"]:
        checkout.clonecfg("scan", f"--format={name}", "--output=report")
        expect_in((checkout.folder / "report").read_text(), "invoices.py")
        expect("\\\\?\\" in (checkout.folder / "report").read_text(), False)
    checkout.clonecfg("scan", "--output=NUL")
    said = checkout.typed("clonecfg scan --output=report <report 2>&1", code=2)
    expect_in(said, "open in another program")


def diff(checkout: Checkout) -> None:
    checkout.clonecfg("diff", "--against=HEAD", code=1)
    checkout.clonecfg("diff", "--against=HEAD", "--changed", "NEW CODE\\Quotes.py", code=1)
    checkout.clonecfg("diff", "--against=HEAD", "--mirrors=.\\billing,new code\\")
    checkout.git("add", "--all")
    checkout.clonecfg("diff", "--staged", code=1)
    checkout.commit()
    checkout.clonecfg("diff", "--against=HEAD")
    checkout.clonecfg("diff", "--against=HEAD~1", code=1)


def baseline(checkout: Checkout) -> None:
    checkout.clonecfg("baseline", "update", "billing")
    said = checkout.clonecfg("diff", "billing", "new code", "--exclude=*.js", code=1)
    checkout.typed(said[said.index("clonecfg baseline accept") :].partition("`")[0])
    checkout.commit()
    (checkout.folder / "clonecfg-baseline.json").unlink()
    checkout.git("checkout", ".")
    checkout.clonecfg("diff")


def parallel_accepts(checkout: Checkout) -> None:
    checkout.write("billing/a.js", SUM)
    checkout.clonecfg("baseline", "update", "billing")
    checkout.write("b.js", SUM)
    checkout.clonecfg("diff", code=1)
    ids = [group["id"] for group in checkout.report("scan")["groups"]]
    expect(len(ids), 2)
    with ThreadPoolExecutor() as pool:
        list(pool.map(lambda group: checkout.clonecfg("baseline", "accept", group), ids))
    checkout.clonecfg("diff")
    expect(list(checkout.folder.glob("*.tmp")), [])


def init(checkout: Checkout) -> None:
    checkout.write(".jscpd.json", '{\n"ignore": ["**/new code/**"]\n}\n')
    checkout.clonecfg("init", "--ci=github")
    expect([file["path"] for file in checkout.report("scan")["files"]], [ORIGINAL])
    expect(len(list(checkout.folder.glob(".github/workflows/*.yml"))), 1)


def fix_and_verify(checkout: Checkout) -> None:
    (checkout.folder / COPY).rename(checkout.folder / "billing/quotes.py")
    checkout.write("billing/__init__.py", "")
    checkout.commit()
    fix = ["fix", "--write", "--group", checkout.report("scan")["groups"][0]["id"], "--check"]
    # The first passes only while nothing is changed, and the second only if its quotes arrive.
    checkout.clonecfg(*fix, "git diff --quiet")
    expect(checkout.git("status", "--porcelain", "--ignored", "--", ":!.clonecfg-cache"), "")
    checkout.clonecfg(*fix, f'"C:\\tools\\clonecfg" scan "{checkout.path}" && git log "-1"')
    text = (checkout.folder / ORIGINAL).read_bytes()
    expect(text.count(b"\n"), text.count(b"\r\n"))
    expect((checkout.folder / ".clonecfg-journal").exists(), False)
    calls = checkout.report("verify")["merges"][0]["calls"]
    expect({call["verdict"] for call in calls}, {"same"})


def lsp(checkout: Checkout) -> None:
    text = (checkout.folder / COPY).read_bytes().decode()
    for drive in ["c%3A", "C:"]:
        root = f"file:///{drive}/my%20caf%C3%A9/{checkout.folder.name}"
        with closing(Editor(["wine", "clonecfg", "lsp"], checkout.folder, root)) as editor:
            editor.patience = 60
            shown = editor.open(checkout.folder / "unsaved.py", text)
            expect([diagnostic["severity"] for diagnostic in shown], [2])
            twin = shown[0]["relatedInformation"][0]["location"]["uri"]
            expect(twin, f"file:///C:/my%20caf%C3%A9/{checkout.folder.name}/{ORIGINAL}")


def mcp(checkout: Checkout) -> None:
    with closing(Agent(["wine", "clonecfg", "mcp", checkout.path], checkout.folder)) as agent:
        expect(json.loads(agent.call("check_changes"))["passed"], False)
        for path in ["billing\\", f"{checkout.path}\\billing", f"{checkout.path.lower()}/BILLING"]:
            expect(json.loads(agent.call("list_groups", path=path))["total"], 1)
        (checkout.folder / COPY).unlink()
        expect(json.loads(agent.call("check_changes"))["passed"], True)


CHECKS: list[Callable[[Checkout], None]] = [
    *(scan, patterns, long_paths, reports),
    *(diff, baseline, parallel_accepts, init, fix_and_verify, lsp, mcp),
]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("git", type=Path, help="a git.exe, such as MinGit's")
    parser.add_argument("--binary", type=Path, help="a clonecfg.exe, in place of a debug build")
    parser.add_argument(
        "--rust-src",
        type=Path,
        metavar="DIR",
        help=f"the folder `library` of Rust's source, if the toolchain lacks {wine.TRIPLE}",
    )
    options = parser.parse_args()
    if not options.git.is_file() or not shutil.which("wine"):
        raise BenchError("install wine, and give the path of a git.exe")
    binary = options.binary or wine.build(options.rust_src)
    failures = 0
    with (
        tempfile.TemporaryDirectory() as scratch,
        wine.windows(Path(scratch) / "prefix", binary, options.git) as drive,
    ):
        for check in CHECKS:
            try:
                check(Checkout(drive, check.__name__))
                print(f"{check.__name__}: ok", flush=True)
            except (BenchError, LookupError, ValueError) as error:
                failures += 1
                print(f"{check.__name__}: {error}", flush=True)
    return 1 if failures else 0


if __name__ == "__main__":
    exit_with(main)
