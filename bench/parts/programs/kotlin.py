"""The parser of Kotlin's compiler, and ktlint. Each starts a JVM, so it gets all files at once."""

import shutil
import tempfile
from pathlib import Path

from parts.programs.native import run_on
from parts.programs.process import attempt, run
from parts.script import BenchError

LISTER = Path(__file__).resolve().with_name("native") / "KotlinFunctions.java"
STYLE = "root = true\n[*]\nktlint_code_style = ktlint_official\nmax_line_length = 70\n"


def _compiler() -> Path:
    """The compiler's jar, in JetBrains' archive or in conda-forge's package."""
    program = shutil.which("kotlinc")
    if program is not None:
        home = Path(program).resolve().parents[1]
        for folder in (home / "lib", home / "libexec/kotlin/lib"):
            if (folder / "kotlin-compiler.jar").is_file():
                return folder / "kotlin-compiler.jar"
    raise BenchError("found no kotlinc with its kotlin-compiler.jar; put Kotlin 2.3 on the PATH")


def functions(folder: Path, paths: list[Path]) -> list[str]:
    return run_on(paths, ["java", "--class-path", _compiler(), LISTER], folder)


def parser_recipe() -> str:
    return f"{_compiler().stat().st_size} {LISTER.read_text(encoding='utf-8')}"


def with_ktlint(files: list[Path]) -> list[bytes | None]:
    """The texts as ktlint lays them out, with None for each that it cannot parse."""
    with tempfile.TemporaryDirectory() as scratch:
        Path(scratch, ".editorconfig").write_text(STYLE, encoding="utf-8")
        copies = [Path(scratch, f"File{number}{file.suffix}") for number, file in enumerate(files)]
        for file, copy in zip(files, copies, strict=True):
            shutil.copyfile(file, copy)
        # It exits with 1 for any fault of style that it cannot mend.
        done = attempt(["ktlint", "--format", "--relative"], cwd=Path(scratch))
        if done.returncode > 1:
            raise BenchError(f"ktlint failed: {done.stderr.decode(errors='replace')[-1000:]}")
        lines = (done.stdout + done.stderr).decode(errors="replace").splitlines()
        faults = ("Not a valid Kotlin file", "Internal Error")
        rejected = {line.split(":")[0] for line in lines if any(fault in line for fault in faults)}
        return [None if copy.name in rejected else copy.read_bytes() for copy in copies]


def ktlint_recipe() -> str:
    return f"{run(['ktlint', '--version'])} {STYLE}"
