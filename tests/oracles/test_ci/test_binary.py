"""Where the action gets clonecfg."""

import os
import shutil
import subprocess
import tarfile
import tomllib

import pytest
from runner import on_branch, run_job
from team import PROGRAM, ROOT, write_program

VERSION = tomllib.loads((ROOT / "Cargo.toml").read_text())["package"]["version"]
DOWNLOADS = f"/tools/clonecfg/releases/download/v{VERSION}"
RUNNERS = {
    "linux-x64": {"RUNNER_OS": "Linux", "RUNNER_ARCH": "X64"},
    "darwin-arm64": {"RUNNER_OS": "macOS", "RUNNER_ARCH": "ARM64"},
    "win32-x64": {"RUNNER_OS": "Windows", "RUNNER_ARCH": "X64"},
}


@pytest.fixture(scope="module")
def release(tmp_path_factory):
    """The files that release/finish.sh makes, by their address."""
    dist = tmp_path_factory.mktemp("dist")
    program = tmp_path_factory.mktemp("built") / "clonecfg"
    write_program(program, PROGRAM)
    for platform in RUNNERS:
        with tarfile.open(dist / f"clonecfg-{VERSION}-{platform}.tar.gz", "w:gz") as archive:
            archive.add(program, "clonecfg.exe" if platform.startswith("win") else "clonecfg")
    subprocess.run(["bash", ROOT / "release/finish.sh", dist], check=True)
    subprocess.run(["sha256sum", "--check", "--strict", "SHA256SUMS"], cwd=dist, check=True)
    return {f"{DOWNLOADS}/{file.name}": file.read_bytes() for file in dist.iterdir()}


def install(team, api, **variables):
    return run_job(team, on_branch(team, "main"), GITHUB_SERVER_URL=api.url, **variables)


def copy_of_action(team):
    action = team.home / "action"
    for name in ("action", "grammars", "src"):
        shutil.copytree(ROOT / name, action / name)
    for name in ("Cargo.lock", "Cargo.toml", "build.rs"):
        shutil.copy(ROOT / name, action)
    return action


@pytest.mark.parametrize("platform", RUNNERS)
def test_a_release_is_used_and_nothing_is_built(team, api, release, platform):
    api.files = release
    done = install(team, api, **RUNNERS[platform])
    assert (done.returncode, team.builds()) == (0, []), done.stdout
    assert f"GET {DOWNLOADS}/clonecfg-{VERSION}-{platform}.tar.gz" in api.requests


def test_a_wrong_checksum_fails(team, api, release):
    archive = f"{DOWNLOADS}/clonecfg-{VERSION}-linux-x64.tar.gz"
    api.files = release | {archive: release[archive] + b"\0"}
    done = install(team, api)
    assert (done.returncode, "checksum" in done.stdout, team.builds()) == (2, True, [])


def test_a_platform_that_the_release_lacks_is_built(team, api, release):
    api.files = release
    done = install(team, api, RUNNER_ARCH="ARM")
    assert (done.returncode, len(team.builds())) == (0, 1), done.stdout


def test_a_release_of_other_source_is_not_used_but_line_ends_do_not_count(team, api, release):
    api.files = release
    action = copy_of_action(team)
    main = action / "src/main.rs"
    main.write_bytes(main.read_bytes().replace(b"\n", b"\r\n"))
    done = install(team, api, GITHUB_ACTION_PATH=str(action))
    assert (done.returncode, team.builds()) == (0, []), done.stdout
    for count in (1, 2):
        main.write_text(main.read_text() + "\n")
        done = install(team, api, GITHUB_ACTION_PATH=str(action))
        assert (done.returncode, len(team.builds())) == (0, count), done.stdout


def test_without_a_release_one_build_serves_later_runs_though_the_gate_failed(team, api):
    team.paste()
    assert [install(team, api).returncode for _ in range(2)] == [1, 1]
    [build] = team.builds()
    assert build.startswith(f"{ROOT}: install --locked ")


def test_a_cached_build_that_does_not_run_is_built_again(team, api):
    install(team, api)
    [cached] = team.home.glob("cache/*/bin/clonecfg")
    cached.write_text("#!/no/such/loader\n")
    assert (install(team, api).returncode, len(team.builds())) == (0, 2)


def test_a_second_step_of_a_job_downloads_nothing(team, api, release):
    api.files = release
    install(team, api, RUNNER_TEMP=str(team.home))
    api.requests.clear()
    assert (install(team, api, RUNNER_TEMP=str(team.home)).returncode, api.requests) == (0, [])


def test_a_runner_without_cargo_is_told(team, api):
    folders = os.environ["PATH"].split(os.pathsep)
    path = os.pathsep.join(folder for folder in folders if not shutil.which("cargo", path=folder))
    if not shutil.which("curl", path=path):
        pytest.skip("cargo is among the system's own programs")
    done = install(team, api, PATH=path)
    assert (done.returncode, "Install Rust" in done.stdout) == (2, True), done.stdout
