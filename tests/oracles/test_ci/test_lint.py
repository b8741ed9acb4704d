"""Every workflow, job and script that the project ships or prints, before the usual checkers."""

import shutil

import pytest
import yaml
from team import ROOT, yaml_blocks

PAGES = [ROOT / "README.md", *ROOT.glob("docs/**/*.md")]
BLOCKS = [block for page in PAGES for block in yaml_blocks(page)]


def check(team, *command, cwd=ROOT):
    done = team.run(command, cwd)
    assert done.returncode == 0, done.stdout


def test_actionlint_accepts_every_workflow(team):
    # Without it, actionlint passes over the scripts in silence.
    assert shutil.which("shellcheck")
    check(team, team.home / "program", "init", "--ci=github", cwd=team.origin)
    workflows = team.origin / ".github/workflows"
    shutil.copytree(ROOT / ".github/workflows", workflows, dirs_exist_ok=True)
    # actionlint knows the inputs of an action only if it is in the repository.
    shutil.copy(ROOT / "action.yml", team.origin)
    for number, block in enumerate(block for block in BLOCKS if "uses:" in block):
        (workflows / f"manual-{number}.yml").write_text(block)
        local = block.replace("OWNER_NAME/clonecfg@REVISION", "./")
        (workflows / f"local-{number}.yml").write_text(local)
    assert len(list(workflows.iterdir())) >= 8
    check(team, "actionlint", cwd=team.origin)


def test_shellcheck_accepts_every_script(team):
    [job] = [yaml.safe_load(block)["clonecfg"] for block in BLOCKS if block.startswith("clonecfg:")]
    script = team.home / "gitlab.sh"
    script.write_text("\n".join(["#!/bin/sh", *job["before_script"], *job["script"]]))
    scripts = [*ROOT.glob("action/*.sh"), *ROOT.glob("release/*.sh"), ROOT / ".ci/run", script]
    check(team, "shellcheck", "--external-sources", *scripts)


def test_the_action_fits_its_schema(team):
    check(team, "check-jsonschema", "--builtin-schema=vendor.github-actions", "action.yml")


@pytest.mark.parametrize("start", ["clonecfg:", "workflow:"])
def test_the_gitlab_recipes_fit_their_schema(team, start):
    recipe = team.home / "recipe.yml"
    [text] = [block for block in BLOCKS if block.startswith(start)]
    recipe.write_text(text)
    check(team, "check-jsonschema", "--builtin-schema=vendor.gitlab-ci", recipe)
