"""Builds clonecfg for Windows with MinGW, and runs it under Wine."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from parts.programs.process import attempt, run
from parts.script import ROOT, TARGET, note

TRIPLE = "x86_64-pc-windows-gnu"
FOLDER = TARGET / "windows"

# Rust's standard library takes its random bytes from a library that Wine 8.0 lacks.
RANDOM_BYTES = """
#include <windows.h>
#include <ntsecapi.h>
__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE bytes, SIZE_T count) {
    return RtlGenRandom(bytes, count);
}
"""


def build(library: Path | None) -> Path:
    """`library` is the source of the standard library, for a toolchain that lacks the target."""
    note("building for Windows")
    cargo: list[str | Path] = ["cargo", "build", "--locked", "--bin", "clonecfg"]
    cargo += ["--target", TRIPLE, "--target-dir", FOLDER]
    if library:
        unstable = ["env", "RUSTC_BOOTSTRAP=1"]
        # Cargo builds all of the standard library but the two objects that frame a program.
        objects = FOLDER / "startup"
        objects.mkdir(parents=True, exist_ok=True)
        for name in ["rsbegin", "rsend"]:
            flags = ["--target", TRIPLE, "--emit=obj", f"-o{objects / name}.o"]
            run([*unstable, "rustc", *flags, library / "rtstartup" / f"{name}.rs"])
        source = f"__CARGO_TESTS_ONLY_SRC_ROOT={library.resolve()}"
        search = f"target.{TRIPLE}.rustflags=['-L', '{objects}']"
        cargo = [*unstable, source, *cargo, "-Zbuild-std", "--config", search]
    run(cargo, cwd=ROOT)
    return FOLDER / TRIPLE / "debug" / "clonecfg.exe"


@contextmanager
def windows(prefix: Path, binary: Path, git: Path) -> Iterator[Path]:
    """Makes a Windows with clonecfg and git on its path, and gives its drive C."""
    os.environ.update(
        WINEPREFIX=str(prefix),
        WINEDEBUG="-all",
        # Otherwise Wine offers to download .NET and a browser.
        WINEDLLOVERRIDES="mscoree,mshtml=",
        WINEPATH="C:\\tools;Z:" + str(git.resolve().parent).replace("/", "\\"),
        LC_ALL="C.UTF-8",
    )
    prefix.mkdir()
    try:
        # The services that Wine starts would hold the pipes of the first command open.
        run(["sh", "-c", "(wineserver --persistent && wineboot --init) >/dev/null 2>&1"])
        tools = prefix / "drive_c" / "tools"
        tools.mkdir()
        shutil.copy(binary, tools / "clonecfg.exe")
        compiler = ["x86_64-w64-mingw32-gcc", "-shared", "-xc", "-"]
        run([*compiler, "-o", tools / "bcryptprimitives.dll"], stdin=RANDOM_BYTES.encode())
        yield prefix / "drive_c"
    finally:
        # It ends only the processes of this prefix.
        attempt(["wineserver", "--kill"])
