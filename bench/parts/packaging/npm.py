"""Installs the npm packages with npm, pnpm and Yarn, and checks their launcher."""

import json
import os
import shutil
import signal
import subprocess
from pathlib import Path

from parts.packaging.registry import serving
from parts.packaging.trial import Trial, expect
from parts.programs import toolbox
from parts.programs.process import Command, attempt, run
from parts.script import BenchError

MANAGERS = ["npm", "pnpm", "yarn"]
# Takes the place of the binary in the npm package, to show what reaches it.
STAND_IN = """\
#!/bin/sh
[ "$1" = wait ] && echo $$ && exec sleep 60
cat
printf '[%s]' "$@" >&2
exit 7
"""


def install(trial: Trial, manager: str, package: str, registry: str) -> Command:
    """Adds a package to the sample project and scans with it. Returns the command that runs it.

    No install script runs, each cache starts empty, and only `registry` is asked.
    """
    project = trial.sample("ab")
    (project / "package.json").write_text("{}")
    (project / ".gitignore").write_text("node_modules\n.pnp.*\n.yarn\n")
    cache = trial.folder / "cache"
    settings = [
        f"registry={registry}",
        "ignore-scripts=true",
        "update-notifier=false",
        "audit=false",
    ]
    settings.append(f"cache={cache}")
    if manager == "pnpm":
        settings += [f"cache-dir={cache}", f"store-dir={cache}"]
    (project / ".npmrc").write_text("\n".join(settings))
    command: Command
    if manager == "npm":
        run(["npm", "install", f"--registry={registry}", "--save-dev", package], cwd=project)
        command = ["npx", "--offline", "--no", "--", "clonecfg"]
    elif manager == "pnpm":
        pnpm: Command = ["node", toolbox.npm_package("pnpm") / "bin/pnpm.cjs"]
        run([*pnpm, "add", f"--registry={registry}", "--save-dev", package], cwd=project)
        command = [*pnpm, "exec", "clonecfg"]
    else:
        yarn: Command = ["node", toolbox.npm_package("@yarnpkg/cli-dist") / "bin/yarn.js"]
        options = {
            "nodeLinker": "pnp",
            "npmRegistryServer": registry,
            "unsafeHttpWhitelist": ["127.0.0.1"],
            "globalFolder": str(cache),
            "enableScripts": False,
            "enableTelemetry": False,
        }
        (project / ".yarnrc.yml").write_text(json.dumps(options))
        run([*yarn, "add", "--dev", package], cwd=project)
        expect("Yarn made node_modules", (project / "node_modules").exists(), False)
        command = [*yarn, "run", "clonecfg"]
    trial.scan(*command)
    run([*command, "scan", "--fail-on=any"], cwd=project, accept=[1])
    return command


def from_registry(trial: Trial, tarballs: list[Path]) -> None:
    """The main package, which must bring along the binary of this platform and no other."""
    host = run(["node", "-p", "process.platform + '-' + process.arch"]).strip()
    with serving(tarballs) as registry:
        for manager in MANAGERS:
            registry.downloaded.clear()
            install(trial.within(manager), manager, "clonecfg", registry.url)
            expect(f"{manager} downloaded", registry.downloaded, {"clonecfg", f"@clonecfg/{host}"})
    modules = trial.folder / "npm/sample/node_modules"
    shutil.rmtree(modules / "@clonecfg")
    check_refusal(modules / ".bin/clonecfg", f"@clonecfg/{host}", "optional dependencies")


def from_tarball(trial: Trial) -> None:
    """The one package that holds its binary."""
    pack: list[str | Path] = ["node", trial.clone / "npm" / "pack.js", "--out", trial.folder]
    if trial.binary:
        pack += ["--binary", trial.binary]
    elif trial.profile == "dev":
        pack += ["--binary", trial.cargo_install("--path", trial.clone)]
    tarball = Path(run(pack).strip())
    expect("the tarball's name", tarball.name, f"clonecfg-{trial.version()}.tgz")
    with serving([]) as registry:
        package = f"clonecfg@file:{tarball}"
        commands = {
            manager: install(trial.within(manager), manager, package, registry.url)
            for manager in MANAGERS
        }

    project = trial.folder / "npm/sample"
    launcher = project / "node_modules" / ".bin" / "clonecfg"
    [binary] = project.glob("node_modules/clonecfg/binaries/*/clonecfg")
    binary.write_text(STAND_IN)
    done = attempt([*commands["npm"], "two words", "", "--help"], cwd=project, stdin=b"in\xff")
    passed = (done.returncode, done.stdout, done.stderr)
    expect("exit code and streams", passed, (7, b"in\xff", b"[two words][][--help]"))
    check_signals(launcher)

    binary.write_text("#!/no/such/loader\n")
    check_refusal(launcher, "another C library")
    binary.parent.rename(binary.parent.with_name("other-platform"))
    check_refusal(launcher, f"no binary for {binary.parent.name}, only for other-platform")


def check_signals(launcher: Path) -> None:
    """The launcher passes a signal on to the stand-in, and ends as the stand-in does."""
    for sent in (signal.SIGHUP, signal.SIGINT, signal.SIGTERM, signal.SIGKILL):
        with subprocess.Popen([launcher, "wait"], stdout=subprocess.PIPE) as process:
            assert process.stdout
            stand_in = int(process.stdout.readline())
            # No program can pass SIGKILL on, so that one goes to the binary.
            is_kill = sent == signal.SIGKILL
            os.kill(stand_in if is_kill else process.pid, sent)
            try:
                # The pipe stays open for as long as either of them runs.
                process.communicate(timeout=20)
            except subprocess.TimeoutExpired:
                os.kill(stand_in, signal.SIGKILL)
                raise BenchError(f"{sent.name} did not reach the binary") from None
        expect(f"status after {sent.name}", process.returncode, 128 + sent if is_kill else -sent)


def check_refusal(launcher: Path, reason: str, cure: str = "node npm/pack.js") -> None:
    done = attempt([launcher, "scan"])
    said = done.stderr.decode()
    if done.returncode != 2 or reason not in said or cure not in said:
        raise BenchError(f"expected 2, {reason!r} and a cure, and found {done.returncode}:\n{said}")
