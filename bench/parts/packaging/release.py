"""Runs the release workflow's own steps for Linux, and installs each file that they make."""

import os
import tarfile
from pathlib import Path

from parts.packaging import npm
from parts.packaging.trial import Trial, expect
from parts.programs import toolbox
from parts.programs.process import run
from parts.script import ROOT, BenchError

OTHER_PLATFORMS = {"darwin-arm64": "clonecfg", "win32-x64": "clonecfg.exe"}
ORIGIN = {"CLONECFG_REPOSITORY": "https://github.com/team/clonecfg", "CLONECFG_REVISION": "a" * 40}


def run_steps(trial: Trial, job: str, variables: dict[str, str]) -> None:
    toolbox.provide("pyyaml")
    import yaml

    workflow = yaml.safe_load((trial.clone / ".github/workflows/release.yml").read_text())
    environment = [f"{name}={value}" for name, value in variables.items()]
    for step in workflow["jobs"][job]["steps"]:
        # The others move files between machines, or run only for a tag.
        if "run" in step and "if" not in step:
            run(
                ["env", *environment, "bash", "-euo", "pipefail", "-c", step["run"]],
                cwd=trial.clone,
            )


def add_other_platforms(trial: Trial, dist: Path) -> None:
    """Archives like those of the other machines, with a file that is no program."""
    for platform, name in OTHER_PLATFORMS.items():
        with tarfile.open(dist / f"clonecfg-{trial.version()}-{platform}.tar.gz", "w:gz") as files:
            files.add(__file__, name)


def check_archive(trial: Trial, archive: Path) -> Path:
    run(["tar", "-xzf", archive], cwd=trial.folder)
    binary = trial.folder / "clonecfg"
    headers = run(["readelf", "--program-headers", "--dynamic", binary])
    if "INTERP" in headers or "(NEEDED)" in headers:
        raise BenchError(f"the binary in {archive.name} is not static")
    trial.scan(binary)
    return binary


def check_wheel(trial: Trial, dist: Path) -> None:
    [wheel] = dist.glob("*.whl")
    serves_both = "manylinux" in wheel.name and "musllinux" in wheel.name
    expect(f"{wheel.name} serves glibc and musl", serves_both, True)
    trial.scan(
        trial.environment("user", "--no-index", "--find-links", dist, "clonecfg") / "clonecfg"
    )


def check_origin(trial: Trial, binary: Path) -> None:
    project = trial.sample("a")
    run([binary, "init", "--ci=github"], cwd=project)
    job = (project / ".github/workflows/clonecfg.yml").read_text()
    pin = f"uses: team/clonecfg@{ORIGIN['CLONECFG_REVISION']}"
    expect(f"the job of `init` has `{pin}`", pin in job, True)


def release(trial: Trial) -> None:
    # In the checkout's own build folder, another origin would have everything compiled again.
    origin = {} if trial.clone == ROOT else ORIGIN
    variables = origin | {
        "PATH": f"{trial.environment('runner')}:{os.environ['PATH']}",
        "RUNNER_TEMP": str(trial.folder),
        "CARGO_PROFILE": trial.profile,
        "TAG": f"v{trial.version()}",
    }
    dist = trial.folder / "dist"
    run_steps(trial, "build", variables)
    [archive] = dist.glob("*.tar.gz")
    add_other_platforms(trial, dist)
    run_steps(trial, "finish", variables)

    checked = run(["sha256sum", "--check", "--strict", "SHA256SUMS"], cwd=dist).splitlines()
    expect("files with a checksum", len(checked), len(list(dist.iterdir())) - 1)
    binary = check_archive(trial.within("archive"), archive)
    check_wheel(trial.within("wheel"), dist)
    npm.from_registry(trial, sorted(dist.glob("*.tgz")))
    if origin:
        check_origin(trial.within("origin"), binary)
