# shellcheck shell=bash
# What the action's scripts share. They keep to bash 3.2, which is what macOS has.
set -euo pipefail

install_root=$RUNNER_TEMP/clonecfg
program=$install_root/bin/clonecfg
if [ "$RUNNER_OS" = Windows ]; then program+=.exe; fi

# annotate LEVEL MESSAGE. A line break in the message would let its rest be read as a command.
annotate() {
  local message=${2//'%'/%25}
  message=${message//$'\r'/%0D}
  echo "::$1 title=clonecfg::${message//$'\n'/%0A}" >&2
}

# Exits with 2, as clonecfg does when it cannot do its job.
fail() {
  annotate error "$1"
  exit 2
}

set_output() {
  echo "$1=$2" >>"$GITHUB_OUTPUT"
}

program_runs() {
  "$program" --version >/dev/null 2>&1
}
