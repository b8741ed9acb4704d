"""The GitLab job, in each kind of pipeline."""

import json
import re

import pytest
from team import NO_COMMIT, assert_verdict, either_way, recipes

[JOB] = [recipe["clonecfg"] for recipe in recipes("clonecfg")]


def is_run(variables):
    def holds(rule):
        name, value = re.fullmatch(r'\$(\w+)(?: == "(.*)")?', rule["if"]).groups()
        assert list(rule) == ["if"]
        return variables.get(name) == value if value else bool(variables.get(name))

    return any(map(holds, JOB["rules"]))


def pipeline(team, commit, remote=None, depth=JOB["variables"]["GIT_DEPTH"], **variables):
    defaults = {"CI_DEFAULT_BRANCH": "main", "CI_COMMIT_BEFORE_SHA": NO_COMMIT}
    variables = defaults | {"CI_COMMIT_REF_PROTECTED": "false"} | variables
    assert is_run(variables)
    folder = team.check_out(commit, depth, remote)
    script = "\n".join(["set -eo pipefail", *JOB["before_script"], *JOB["script"]])
    done = team.run(["bash", "-c", script], folder, **variables)
    done.report = folder / JOB["artifacts"]["reports"]["codequality"]
    return done


def push(team, branch, source="push", **variables):
    variables |= {"CI_PIPELINE_SOURCE": source, "CI_COMMIT_BRANCH": branch}
    return pipeline(team, team.tip(branch), **variables)


def merge_request(team, commit, merged_into="", target="main", **options):
    return pipeline(
        team,
        commit,
        CI_PIPELINE_SOURCE="merge_request_event",
        CI_MERGE_REQUEST_DIFF_BASE_SHA=team.git("merge-base", target, "topic"),
        CI_MERGE_REQUEST_TARGET_BRANCH_SHA=merged_into,
        **options,
    )


@either_way
def test_a_branch_answers_for_all_its_pushes(team, pastes):
    team.branch("topic", pastes=pastes)
    team.paste("reminders.py")
    before = team.tip("topic^")
    done = push(team, "topic", CI_COMMIT_BEFORE_SHA=before, CI_OPEN_MERGE_REQUESTS="team/shop!7")
    assert_verdict(done, pastes)


@either_way
def test_a_merge_request_behind_main(team, pastes):
    tip = team.branch("topic", pastes=pastes)
    team.paste("reminders.py")
    assert_verdict(merge_request(team, tip), pastes)


@either_way
def test_a_merge_request_into_another_branch(team, pastes):
    team.git("switch", "--create", "stable")
    team.paste("reminders.py")
    tip = team.branch("topic", pastes=pastes, start="stable")
    assert_verdict(merge_request(team, tip, target="stable"), pastes)


@either_way
def test_a_merge_request_in_a_fork_whose_main_is_behind(team, pastes):
    fork = team.fork()
    team.paste("reminders.py")
    tip = team.branch("topic", pastes=pastes)
    team.git("push", fork, "topic")
    assert_verdict(merge_request(team, tip, remote=fork), pastes)


@either_way
def test_merged_results_hold_a_copy_that_main_gained(team, pastes):
    team.branch("topic", pastes=pastes)
    main = team.paste("reminders.py")
    merged = team.merge("topic", main, "refs/merge-requests/7/merge")
    assert_verdict(merge_request(team, merged, main), pastes)


@either_way
@pytest.mark.parametrize("method", ["merge", "squash", "rebase"])
def test_a_merge_train_holds_a_copy_from_the_car_ahead(team, pastes, method):
    team.branch("topic", pastes=pastes)
    team.git("switch", "--create", "ahead")
    team.paste("reminders.py")
    ahead = team.merge("ahead", "main", "refs/merge-requests/6/train")
    merged = team.merge("topic", ahead, "refs/merge-requests/7/train", method)
    assert_verdict(merge_request(team, merged, ahead), pastes)


@either_way
@pytest.mark.parametrize(("branch", "is_protected"), [("main", "false"), ("stable", "true")])
def test_a_lasting_branch_answers_for_its_last_push(team, pastes, branch, is_protected):
    team.git("switch", "--force-create", branch)
    before = team.paste("reminders.py")
    team.git("update-ref", f"refs/heads/{branch}", team.branch("x", pastes=pastes, start=branch))
    done = push(team, branch, CI_COMMIT_BEFORE_SHA=before, CI_COMMIT_REF_PROTECTED=is_protected)
    assert_verdict(done, pastes)


@either_way
def test_a_new_protected_branch_answers_for_all_its_commits(team, pastes):
    team.branch("topic", pastes=pastes)
    assert_verdict(push(team, "topic", CI_COMMIT_REF_PROTECTED="true"), pastes)


@either_way
def test_a_forced_push_to_main(team, pastes):
    tip = team.branch("topic", pastes=pastes)
    before = team.write("lost.py", "")
    team.git("reset", "--hard", tip)
    assert_verdict(push(team, "main", CI_COMMIT_BEFORE_SHA=before), pastes)


@either_way
def test_a_schedule_judges_the_last_commit(team, pastes):
    team.paste("reminders.py")
    team.paste() if pastes else team.lengthen(1)
    assert_verdict(push(team, "main", "schedule"), pastes)


def test_the_first_commit_of_a_project_passes(team):
    team.paste("reminders.py")
    team.git("reset", "--hard", team.git("commit-tree", "HEAD^{tree}", "-m", "Start"))
    assert_verdict(push(team, "main"), False)


def test_a_depth_that_overrides_the_jobs_gives_no_verdict(team):
    team.branch("topic", pastes=True)
    done = push(team, "topic", depth=1)
    assert (done.returncode, "GIT_DEPTH" in done.stdout) == (2, True), done.stdout


def test_a_merge_request_without_a_base_gives_no_verdict(team):
    done = pipeline(team, team.paste(), CI_PIPELINE_SOURCE="merge_request_event")
    assert done.returncode == 2, done.stdout


def test_code_quality_has_the_old_copies_too(team):
    team.paste("reminders.py")
    done = merge_request(team, team.branch("topic", pastes=True))
    issues = json.loads(done.report.read_text())
    assert sorted(issue["severity"] for issue in issues) == ["info", "major"]


def test_the_build_is_locked_and_outside_the_project(team):
    push(team, "main")
    [build] = team.builds()
    assert build.startswith("/: install --locked ")
    assert f"/{JOB['cache']['paths'][0]} " in build


def test_a_tag_runs_no_job():
    assert not is_run({"CI_PIPELINE_SOURCE": "push", "CI_COMMIT_TAG": "v1"})
