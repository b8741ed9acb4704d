"""As much of GitHub's runner as action.yml needs."""

import re
import shutil
import tempfile
from pathlib import Path
from types import SimpleNamespace

import yaml
from team import ROOT, recipes

ACTION = yaml.safe_load((ROOT / "action.yml").read_text())
GATE, COMMENTING, CODE_SCANNING = (recipe["jobs"]["clonecfg"] for recipe in recipes("jobs"))


def look_up(context, path):
    for key in path.split("."):
        context = context.get(key, {})
    return "" if context == {} else str(context)


def expand(text, context):
    text = str(text).lower() if isinstance(text, bool) else str(text)
    return re.sub(r"\$\{\{ (\S+) \}\}", lambda found: look_up(context, found[1]), text)


def holds(condition, context):
    tests = [re.fullmatch(r"(\S+) ([!=])= '(.*)'", test) for test in condition.split(" && ")]
    return all((look_up(context, test[1]) == test[3]) == (test[2] == "=") for test in tests)


def use_cache(team, step, context):
    path, key = (expand(step["with"][name], context) for name in ("path", "key"))
    entry = team.home / "cache" / key
    if step["uses"].startswith("actions/cache/save@"):
        shutil.copytree(path, entry)
    elif entry.exists():
        shutil.copytree(entry, path, dirs_exist_ok=True)
        return {"cache-hit": "true"}
    return {}


def run_job(team, event, *, job=GATE, inputs=None, checkout=None, api=None, **variables):
    """`event` has the keys name, ref, sha and payload. `checkout` overrides the job's own."""
    checkout_step, action_step = job["steps"][:2]
    depth = checkout_step.get("with", {}).get("fetch-depth", 1)
    folder = team.check_out(**{"commit": event["sha"], "depth": depth} | (checkout or {}))
    temporary = Path(variables.get("RUNNER_TEMP") or tempfile.mkdtemp(dir=team.home))
    summary = Path(tempfile.mkstemp(dir=team.home)[1])
    output = temporary / "output"
    variables = {
        "GITHUB_ACTION_PATH": str(ROOT),
        "GITHUB_API_URL": api.url if api else "file:///absent",
        "GITHUB_EVENT_NAME": event["name"],
        "GITHUB_OUTPUT": str(output),
        "GITHUB_REF": event["ref"],
        "GITHUB_REF_NAME": event["ref"].split("/", 2)[2],
        "GITHUB_REPOSITORY": "team/shop",
        "GITHUB_RUN_ID": "1",
        "GITHUB_SERVER_URL": team.home.as_uri(),
        "GITHUB_SHA": event["sha"],
        "GITHUB_STEP_SUMMARY": str(summary),
        "RUNNER_ARCH": "X64",
        "RUNNER_OS": "Linux",
        "RUNNER_TEMP": str(temporary),
    } | variables
    payload = {"repository": {"default_branch": "main"}} | event["payload"]
    github = {"event": payload, "token": "workflow-token", "action_repository": "tools/clonecfg"}
    context = {"github": github, "runner": {"temp": temporary}, "steps": {}}
    given = action_step["with"] | (inputs or {})
    assert set(given) <= set(ACTION["inputs"])
    context["inputs"] = {
        name: expand(given.get(name, declared["default"]), context)
        for name, declared in ACTION["inputs"].items()
    }
    log = ""
    for step in ACTION["runs"]["steps"]:
        if "if" in step and not holds(step["if"], context):
            continue
        if "uses" in step:
            context["steps"][step.get("id")] = {"outputs": use_cache(team, step, context)}
            continue
        output.write_text("")
        own = {name: expand(value, context) for name, value in step.get("env", {}).items()}
        done = team.run(["bash", "-eo", "pipefail", "-c", step["run"]], folder, **variables, **own)
        log += done.stdout
        if done.returncode:
            break
        outputs = dict(line.split("=", 1) for line in output.read_text().splitlines())
        context["steps"][step.get("id")] = {"outputs": outputs}
    return SimpleNamespace(
        returncode=done.returncode, stdout=log, summary=summary.read_text(), folder=folder
    )


def pull_request(team, branch="topic", base="main"):
    ref = "refs/pull/7/merge"
    # GitHub does not move `base.sha` when the base branch moves.
    target = {"ref": base, "sha": team.first}
    details = {"number": 7, "head": {"sha": team.tip(branch)}, "base": target}
    sha = team.merge(branch, base, ref)
    return {"name": "pull_request", "ref": ref, "sha": sha, "payload": {"pull_request": details}}


def on_branch(team, branch, name="push", **payload):
    ref = f"refs/heads/{branch}"
    return {"name": name, "ref": ref, "sha": team.tip(ref), "payload": payload}
