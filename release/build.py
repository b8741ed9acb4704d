"""Builds this machine's part of a release: a wheel, and an archive with the same binary."""

import argparse
import io
import os
import platform
import subprocess
import sys
import tarfile
import tempfile
import tomllib
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
# Archives are named by Node's `process.platform` and `process.arch`, as the npm packages are.
PROCESSORS = {"x86_64": "x64", "amd64": "x64", "aarch64": "arm64", "arm64": "arm64"}
STATIC = "-Ctarget-feature=+crt-static"


def build_wheel(profile: str, folder: Path) -> Path:
    command = ["maturin", "build", f"--profile={profile}", f"--out={folder}"]
    environment = dict(os.environ)
    if sys.platform == "linux":
        # Only the last link needs the flag, so the dependencies of an ordinary build are reused.
        command += ["--compatibility=manylinux2014", "--", STATIC]
    elif sys.platform == "win32":
        # The grammars' C code must be compiled for the same runtime.
        environment["RUSTFLAGS"] = STATIC
    subprocess.run(command, cwd=ROOT, env=environment, check=True)
    if sys.platform == "linux":
        # A static program needs no C library, so its wheel serves Alpine too.
        [built] = folder.glob("*.whl")
        tag = f"--platform-tag=+musllinux_1_1_{platform.machine()}"
        subprocess.run(["wheel", "tags", "--remove", tag, built], check=True)
    [wheel] = folder.glob("*.whl")
    return wheel


def write_archive(wheel: Path, archive: Path) -> None:
    with zipfile.ZipFile(wheel) as files:
        [name] = [name for name in files.namelist() if ".data/scripts/" in name]
        binary = files.read(name)
    member = tarfile.TarInfo(Path(name).name)
    member.size = len(binary)
    member.mode = 0o755
    member.mtime = int(wheel.stat().st_mtime)
    with tarfile.open(archive, "w:gz", compresslevel=6) as files:
        files.addfile(member, io.BytesIO(binary))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=ROOT / "dist", help="default: dist")
    parser.add_argument("--profile", default="release", help="cargo's profile (default: release)")
    parser.add_argument("--tag", help="the release's tag, which must be v and the crate's version")
    options = parser.parse_args()
    version = tomllib.loads((ROOT / "Cargo.toml").read_text())["package"]["version"]
    if options.tag and options.tag != f"v{version}":
        parser.error(f"the tag is {options.tag}, and Cargo.toml has {version}; tag it v{version}")
    processor = PROCESSORS.get(platform.machine().lower())
    if not processor:
        parser.error(f"a release has no name for {platform.machine()}; add it to PROCESSORS")
    options.out.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=options.out) as temporary:
        wheel = build_wheel(options.profile, Path(temporary).resolve())
        archive = options.out / f"clonecfg-{version}-{sys.platform}-{processor}.tar.gz"
        write_archive(wheel, archive)
        print(archive, wheel.replace(options.out / wheel.name), sep="\n")


if __name__ == "__main__":
    try:
        main()
    except FileNotFoundError as error:
        sys.exit(f"error: {error}; run `pip install -r release/requirements.txt`")
    except subprocess.CalledProcessError as error:
        sys.exit(f"error: {error}")
