#!/usr/bin/env bash
# Prints the revision to compare with, and fetches what a shallow checkout lacks for that.
# shellcheck source=action/common.sh
. "$GITHUB_ACTION_PATH/action/common.sh"

has() {
  git rev-parse --verify --quiet --end-of-options "$1^{commit}" >/dev/null
}

is_shallow() {
  [ "$(git rev-parse --is-shallow-repository 2>/dev/null)" = true ]
}

fetch() {
  git fetch --quiet --no-tags --no-recurse-submodules "$@" >&2
}

# need REVISION: fetches a commit that is named by its hash or as origin/BRANCH, if the checkout lacks it.
need() {
  has "$1" || case $1 in
    origin/*) fetch origin "+refs/heads/${1#origin/}:refs/remotes/$1" ;;
    *[!0-9a-f]*) false ;;
    *) fetch origin "$1" ;;
  esac
}

use() {
  need "$1" || fail "Could not fetch $1, to compare with. Check out with fetch-depth: 0, and keep the checkout's credentials."
  echo "$1"
}

# A job that has checked out other code than the event's would pass every change.
expect_checkout_of() {
  if ! git merge-base --is-ancestor "$1" HEAD 2>/dev/null; then
    fail "The checkout lacks the commit $1, which this $GITHUB_EVENT_NAME event is about. Check it out, with fetch-depth: 0."
  fi
}

base_of_pull_request() {
  if [ "$GITHUB_EVENT_NAME" = pull_request ] && [ "$(git rev-parse HEAD)" = "$GITHUB_SHA" ]; then
    # HEAD is GitHub's trial merge. The event's `base.sha` may be older than the commit that it merged into.
    has HEAD^ || fail "Could not fetch the commits before this one. Check out with fetch-depth: 0."
    git rev-parse HEAD^
  else
    expect_checkout_of "$PULL_HEAD"
    # Not from origin, which is the fork if the job has checked that out.
    if fetch "$GITHUB_SERVER_URL/$GITHUB_REPOSITORY" "refs/heads/$PULL_BASE_BRANCH"; then
      git rev-parse FETCH_HEAD
    else
      use "origin/$PULL_BASE_BRANCH"
    fi
  fi
}

# A branch that changes are merged into answers for its last push, and any other for all that it adds.
base_of_branch() {
  # The event of a schedule may not name the default branch, but always runs on it.
  local default=${DEFAULT_BRANCH:-$GITHUB_REF_NAME}
  if [ "$GITHUB_REF" != "refs/heads/$default" ] && [ "${GITHUB_REF_PROTECTED:-}" != true ]; then
    use "origin/$default"
  elif [[ $PUSH_BEFORE == *[!0]* ]]; then
    use "$PUSH_BEFORE"
  elif [ "$GITHUB_EVENT_NAME" = push ] && [ "$GITHUB_REF" != "refs/heads/$default" ]; then
    use "origin/$default"
  elif has HEAD^ || is_shallow; then
    echo HEAD^
  else
    echo HEAD
  fi
}

base_of_event() {
  has HEAD || fail "There is no git checkout here. Put actions/checkout before this step, on a runner that has git."
  case $GITHUB_EVENT_NAME in
    pull_request*) base_of_pull_request ;;
    merge_group)
      expect_checkout_of "$GITHUB_SHA"
      # It holds the pull requests that are ahead in the queue.
      use "$QUEUE_BASE"
      ;;
    push | schedule | workflow_dispatch) base_of_branch ;;
    *) fail "A $GITHUB_EVENT_NAME event does not say what changed. Give a revision as the input against, in place of auto." ;;
  esac
}

# Where a fetch below fails, clonecfg names what is missing.
# A stored baseline needs the last commits too: with one, nothing tells a new copy from its original.
if is_shallow; then fetch --deepen=50 origin "$(git rev-parse HEAD)" || true; fi
case $INPUT_AGAINST in
  "") exit 0 ;;
  auto) base=$(base_of_event) ;;
  *)
    base=$INPUT_AGAINST
    need "$base" || true
    ;;
esac
# The commit at which they parted may lie beyond the cut.
if is_shallow && ! git merge-base --is-ancestor --end-of-options "$base" HEAD 2>/dev/null; then
  fetch --unshallow origin "$(git rev-parse HEAD)" || true
fi
echo "$base"
