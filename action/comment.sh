#!/usr/bin/env bash
# comment.sh REPORT: puts the report in the action's comment on the pull request, and makes one if there is none.
# shellcheck source=action/common.sh
. "$GITHUB_ACTION_PATH/action/common.sh"
# shellcheck source=action/hashes.sh
. "$GITHUB_ACTION_PATH/action/hashes.sh"

PAGE_SIZE=100
issues=$GITHUB_API_URL/repos/$GITHUB_REPOSITORY/issues
answer=$RUNNER_TEMP/clonecfg-answer.json
# Steps that scan different paths keep a comment each.
marker="<!-- clonecfg $(echo "$INPUT_PATHS" | sha256 | cut -c1-12) -->"

# request METHOD URL [ARGUMENT...]: leaves the answer in its file, and prints the status.
request() {
  # Not as an argument, which other users of the machine could read.
  echo "Authorization: Bearer $INPUT_TOKEN" |
    curl --silent --show-error --max-time 60 --output "$answer" --write-out '%{http_code}' \
      --header @- --header 'Accept: application/vnd.github+json' --request "$@"
}

# A request that must succeed. The token of a fork's pull request may not write, which is no fault.
call() {
  local status
  status=$(request "$@")
  case $status in
    2??) ;;
    403)
      annotate notice "No comment was written: the token lacks pull-requests: write, as it does for a fork. The job summary has the report."
      exit 0
      ;;
    *)
      echo "$1 $2 was answered with $status." >&2
      exit 1
      ;;
  esac
}

# On Windows, jq ends its lines with a carriage return.
query() {
  jq --raw-output "$@" <"$answer" | tr -d '\r'
}

# A person's token has a login. That of a workflow or an app has none, and writes as a bot.
login=
if [ "$(request GET "$GITHUB_API_URL/user")" = 200 ]; then login=$(query .login); fi

id=
page=1
while [ -z "$id" ]; do
  call GET "$issues/$PULL_NUMBER/comments?per_page=$PAGE_SIZE&page=$page"
  # shellcheck disable=SC2016 # The variables are jq's.
  id=$(query --arg marker "$marker" --arg login "$login" '
    map(select(if $login == "" then .user.type == "Bot" else .user.login == $login end))
    | map(select(.body // "" | startswith($marker)))
    | .[0].id // empty')
  [ "$(query length)" = "$PAGE_SIZE" ] || break
  page=$((page + 1))
done

body=$RUNNER_TEMP/clonecfg-comment.json
{
  echo "$marker"
  cat "$1"
  printf '\nFor %s, from [this run](%s).\n' "$PULL_HEAD" "$GITHUB_SERVER_URL/$GITHUB_REPOSITORY/actions/runs/$GITHUB_RUN_ID"
} | jq --raw-input --slurp '{body: .}' >"$body"
with_body=(--header 'Content-Type: application/json' --data-binary "@$body")
if [ -n "$id" ]; then
  call PATCH "$issues/comments/$id" "${with_body[@]}"
else
  call POST "$issues/$PULL_NUMBER/comments" "${with_body[@]}"
fi
