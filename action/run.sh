#!/usr/bin/env bash
# Runs clonecfg, writes the job summary and the comment, and exits as clonecfg did.
# shellcheck source=action/common.sh
. "$GITHUB_ACTION_PATH/action/common.sh"

case $INPUT_COMMENT in
  true | false | "") ;;
  *) fail "The input comment must be true or false, and is $INPUT_COMMENT." ;;
esac

report=$RUNNER_TEMP/clonecfg-report.md
: >"$report"
words=("$INPUT_COMMAND" --format=github "--report=markdown=$report")

add_lines() {
  local line
  while IFS= read -r line; do
    if [ -n "$line" ]; then words+=("$line"); fi
  done <<<"${1//$'\r'/}"
}

run_clonecfg() {
  local base
  base=$(bash "$GITHUB_ACTION_PATH/action/base.sh") || return 2
  if [ -n "$base" ]; then words+=("--against=$base"); fi
  if [ -n "$INPUT_FAIL_ON" ]; then words+=("--fail-on=$INPUT_FAIL_ON"); fi
  add_lines "$INPUT_ARGUMENTS"
  words+=(--)
  add_lines "$INPUT_PATHS"
  "$program" "${words[@]}"
}

status=0
run_clonecfg || status=$?
# Without a report, the comment would go on showing the verdict on an earlier commit.
if [ "$status" -gt 1 ] && [ ! -s "$report" ]; then
  printf "### clonecfg: no verdict\n\nThe change could not be judged. The job's log says why.\n" >"$report"
fi
cat "$report" >>"$GITHUB_STEP_SUMMARY"
if [ "$INPUT_COMMENT" = true ] && [ -n "$PULL_NUMBER" ]; then
  bash "$GITHUB_ACTION_PATH/action/comment.sh" "$report" ||
    annotate warning "The comment on the pull request was not written. The job summary has the report."
fi
exit "$status"
