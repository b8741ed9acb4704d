"""Roslyn, the parser and the formatter of the .NET SDK.

The program that calls it is compiled by the SDK's compiler alone, so no package feed is asked.
"""

import json
import shutil
import tempfile
from pathlib import Path

from parts.programs.native import run_on
from parts.programs.process import run
from parts.script import BenchError

SOURCE = Path(__file__).resolve().with_name("native") / "Roslyn.cs"
QUIET = ["env", "DOTNET_CLI_TELEMETRY_OPTOUT=1", "DOTNET_CLI_WORKLOAD_UPDATE_NOTIFY_DISABLE=1"]
LIBRARIES = ("CodeAnalysis", "CodeAnalysis.CSharp", "CodeAnalysis.Workspaces")
RUNTIME = {
    "framework": {"name": "Microsoft.NETCore.App", "version": "10.0.0"},
    "configProperties": {"System.Globalization.Invariant": True},
}


def _sdk() -> Path:
    program = shutil.which("dotnet")
    found = sorted(Path(program).resolve().parent.glob("sdk/10.*")) if program else []
    if not found:
        raise BenchError("found no .NET SDK 10; install it, and put its dotnet on the PATH")
    return found[-1]


def _roslyn(job: str, paths: list[Path], folder: Path | None = None) -> list[str]:
    sdk = _sdk()
    home = sdk.parents[1]
    dotnet: list[str | Path] = [*QUIET, home / "dotnet", "exec"]
    libraries = sdk / "DotnetTools/dotnet-format"
    references = [libraries / f"Microsoft.{name}.dll" for name in LIBRARIES]
    references += max(home.glob("packs/Microsoft.NETCore.App.Ref/10.*")).glob("ref/*/*.dll")
    with tempfile.TemporaryDirectory() as scratch:
        program = Path(scratch, "Roslyn.dll")
        flags = [f"-out:{program}", *(f"-reference:{library}" for library in references)]
        run([*dotnet, sdk / "Roslyn/bincore/csc.dll", *flags, SOURCE])
        settings = json.dumps({"runtimeOptions": RUNTIME})
        program.with_suffix(".runtimeconfig.json").write_text(settings, encoding="utf-8")
        return run_on(paths, [*dotnet, program, libraries, job], folder)


def functions(folder: Path, paths: list[Path]) -> list[str]:
    return _roslyn("functions", paths, folder)


def rewritten(job: str, files: list[Path]) -> list[bytes | None]:
    """The texts after `format` or `normalize`, with None for each that has a syntax error."""
    texts = map(json.loads, _roslyn(job, files))
    return [None if text is None else text.encode() for text in texts]


def recipe() -> str:
    return f"{_sdk().name} {SOURCE.read_text(encoding='utf-8')}"
