"""The action's comment on a pull request."""

import pytest
from api import BOT, PERSON
from runner import COMMENTING, on_branch, pull_request, run_job
from team import assert_verdict, either_way


def comment(team, api, branch="topic", **inputs):
    return run_job(team, pull_request(team, branch), job=COMMENTING, api=api, inputs=inputs)


@pytest.mark.parametrize("token", ["workflow-token", "personal-token"])
def test_one_comment_follows_the_verdict(team, api, token):
    team.branch("topic", pastes=True)
    done = comment(team, api, token=token)
    assert_verdict(done, True)
    [posted] = api.comments
    assert done.summary in posted["body"]
    assert token not in done.stdout

    mended = team.branch("mended", pastes=False)
    assert_verdict(comment(team, api, "mended", token=token), False)
    assert "clonecfg: passed" in posted["body"]
    assert mended in posted["body"]

    assert comment(team, api, token=token, against="absent").returncode == 2
    assert "no verdict" in posted["body"]
    assert api.comments == [posted]


def test_it_is_found_on_a_later_page_and_the_comments_of_others_are_left_alone(team, api):
    team.branch("topic", pastes=True)
    comment(team, api)
    [own] = api.comments
    others = [{"id": 1, "user": PERSON, "body": own["body"]}, {"id": 2, "user": None, "body": ""}]
    others += [{"id": number, "user": BOT, "body": "Coverage"} for number in range(3, 201)]
    api.comments[:0] = others
    comment(team, api)
    assert len(api.comments) == 201
    assert api.requests[-1] == f"PATCH /repos/team/shop/issues/comments/{own['id']}"


def test_other_paths_get_a_comment_of_their_own(team, api):
    team.branch("topic", pastes=False)
    for paths in (".", "invoices.py", "."):
        comment(team, api, paths=paths)
    assert len(api.comments) == 2


@either_way
def test_a_fork_keeps_its_verdict(team, api, pastes):
    team.branch("topic", pastes=pastes)
    done = comment(team, api, token="read-only-token")
    assert_verdict(done, pastes)
    assert "::notice title=clonecfg::No comment was written" in done.stdout
    assert api.comments == []


@either_way
def test_a_failing_api_changes_no_verdict(team, api, pastes):
    team.branch("topic", pastes=pastes)
    api.is_down = True
    done = comment(team, api)
    assert_verdict(done, pastes)
    assert "::warning title=clonecfg::The comment" in done.stdout
    assert all(request.startswith("GET") for request in api.requests)


def test_nothing_is_asked_without_the_input_or_a_pull_request(team, api):
    team.branch("topic", pastes=False)
    assert run_job(team, pull_request(team), api=api).returncode == 0
    assert run_job(team, on_branch(team, "topic"), job=COMMENTING, api=api).returncode == 0
    assert api.requests == []


def test_a_misspelt_input_is_refused(team):
    done = run_job(team, on_branch(team, "main"), inputs={"comment": "yes\n::debug::"})
    assert (done.returncode, "yes%0A::debug::" in done.stdout) == (2, True), done.stdout
