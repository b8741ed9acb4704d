"""What the action compares with, in each kind of run."""

import json

import pytest
from runner import CODE_SCANNING, on_branch, pull_request, run_job
from team import NO_COMMIT, assert_verdict, either_way

at_any_depth = pytest.mark.parametrize("checkout", [{"depth": 0}, {"depth": 1}])


@either_way
@at_any_depth
def test_a_pull_request_behind_a_main_that_gained_a_copy(team, pastes, checkout):
    team.branch("topic", pastes=pastes)
    team.paste("reminders.py")
    done = run_job(team, pull_request(team), checkout=checkout)
    assert_verdict(done, pastes)
    assert done.summary.startswith(f"### clonecfg: {'failed' if pastes else 'passed'}")


@either_way
def test_a_shallow_checkout_whose_cut_hides_where_the_branch_began(team, pastes):
    team.branch("topic", pastes=pastes)
    team.paste("reminders.py")
    team.lengthen(60)
    assert_verdict(run_job(team, pull_request(team), checkout={"depth": 1}), pastes)


def test_a_second_run_after_the_pull_request_was_merged_still_fails(team):
    team.branch("topic", pastes=True)
    event = pull_request(team)
    team.git("merge", "topic")
    assert_verdict(run_job(team, event), True)


@either_way
@at_any_depth
def test_a_checkout_of_a_fork_whose_main_is_behind(team, pastes, checkout):
    fork = team.fork()
    team.paste("reminders.py")
    tip = team.branch("topic", pastes=pastes)
    team.git("push", fork, "topic")
    done = run_job(team, pull_request(team), checkout=checkout | {"commit": tip, "remote": fork})
    assert_verdict(done, pastes)


@either_way
def test_pull_request_target_needs_a_checkout_of_the_pull_request(team, pastes):
    tip = team.branch("topic", pastes=pastes)
    event = on_branch(team, "main", "pull_request_target", **pull_request(team)["payload"])
    done = run_job(team, event)
    assert (done.returncode, f"lacks the commit {tip}" in done.stdout) == (2, True), done.stdout
    assert_verdict(run_job(team, event, checkout={"commit": tip}), pastes)


@either_way
@pytest.mark.parametrize(("method", "depth"), [("merge", 0), ("squash", 1), ("rebase", 1)])
def test_a_merge_queue_holds_a_copy_from_the_entry_ahead(team, pastes, method, depth):
    team.branch("topic", pastes=pastes)
    team.git("switch", "--create", "ahead")
    team.paste("reminders.py")
    ahead = team.merge("ahead", "main", "refs/heads/gh-readonly-queue/main/pr-6", method)
    team.merge("topic", ahead, "refs/heads/gh-readonly-queue/main/pr-7", method)
    group = {"base_sha": ahead, "base_ref": "refs/heads/main"}
    event = on_branch(team, "gh-readonly-queue/main/pr-7", "merge_group", merge_group=group)
    assert_verdict(run_job(team, event, checkout={"depth": depth}), pastes)


@either_way
@at_any_depth
def test_a_push_to_main(team, pastes, checkout):
    before = team.paste("reminders.py")
    team.git("merge", team.branch("topic", pastes=pastes))
    done = run_job(team, on_branch(team, "main", before=before), checkout=checkout)
    assert_verdict(done, pastes)


@either_way
def test_a_forced_push_to_main(team, pastes):
    tip = team.branch("topic", pastes=pastes)
    before = team.write("lost.py", "")
    team.git("reset", "--hard", tip)
    assert_verdict(run_job(team, on_branch(team, "main", before=before)), pastes)


def test_a_protected_branch_does_not_answer_for_its_old_copies(team):
    team.git("switch", "--create", "stable")
    before = team.paste("reminders.py")
    team.lengthen(1)
    event = on_branch(team, "stable", before=before)
    assert_verdict(run_job(team, event, GITHUB_REF_PROTECTED="true"), False)


def test_a_new_protected_branch_answers_for_all_its_commits(team):
    team.branch("topic", pastes=True)
    event = on_branch(team, "topic", before=NO_COMMIT)
    assert_verdict(run_job(team, event, GITHUB_REF_PROTECTED="true"), True)


@either_way
@at_any_depth
def test_a_long_new_branch_answers_for_all_its_commits(team, pastes, checkout):
    team.branch("topic", pastes=pastes)
    team.paste("reminders.py")
    team.git("switch", "topic")
    team.lengthen(60)
    done = run_job(team, on_branch(team, "topic", before=NO_COMMIT), checkout=checkout)
    assert_verdict(done, pastes)


@either_way
def test_a_schedule_judges_the_last_commit(team, pastes):
    team.paste("reminders.py")
    team.paste() if pastes else team.lengthen(1)
    event = on_branch(team, "main", "schedule", repository={})
    assert_verdict(run_job(team, event, checkout={"depth": 1}), pastes)


@pytest.mark.parametrize(
    ("event", "cause"),
    [({"name": "issue_comment"}, "does not say what changed"), ({"before": "1" * 40}, "fetch")],
)
def test_an_unknown_base_gives_no_verdict(team, event, cause):
    done = run_job(team, on_branch(team, "main", **event))
    assert (done.returncode, cause in done.stdout) == (2, True), done.stdout
    assert "no verdict" in done.summary


def test_the_report_of_an_incomplete_scan_is_kept(team):
    team.write("unreadable.py", "x = 1\0\n")
    done = run_job(team, on_branch(team, "main"), inputs={"against": "HEAD^"})
    assert done.returncode == 2, done.stdout
    assert done.summary.startswith("### clonecfg: incomplete")
    assert "no verdict" not in done.summary


@either_way
@at_any_depth
def test_a_named_branch_and_the_other_inputs(team, pastes, checkout):
    team.branch("topic", pastes=pastes)
    team.paste("reminders.py")
    inputs = {
        "against": "origin/main",
        "fail-on": "new, grown",
        "paths": ".\n",
        "arguments": "--report=json=$(touch run) b.json\r\n--no-cache",
    }
    done = run_job(team, pull_request(team), inputs=inputs, checkout=checkout)
    assert_verdict(done, pastes)
    assert [path.name for path in done.folder.glob("*run*")] == ["$(touch run) b.json"]


@either_way
def test_a_stored_baseline_needs_no_base(team, pastes):
    team.paste("reminders.py")
    team.run([team.home / "program", "baseline", "update", "--no-cache"], team.origin)
    team.git("add", ".")
    team.lengthen(1)
    team.branch("topic", pastes=pastes)
    done = run_job(team, pull_request(team), inputs={"against": ""}, checkout={"depth": 1})
    assert_verdict(done, pastes)


def test_code_scanning_gets_the_old_copies_too(team):
    team.paste("reminders.py")
    team.branch("topic", pastes=True)
    done = run_job(team, pull_request(team), job=CODE_SCANNING)
    assert done.returncode == 1, done.stdout
    upload = CODE_SCANNING["steps"][2]["with"]["sarif_file"]
    [run] = json.loads((done.folder / upload).read_text())["runs"]
    assert sorted(result["level"] for result in run["results"]) == ["error", "note"]
