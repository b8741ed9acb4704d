#!/usr/bin/env bash
# Installs the binary of the release that was built from this action's source, if there is one.
# Sets the outputs `installed` and `cache-key`.
# shellcheck source=action/common.sh
. "$GITHUB_ACTION_PATH/action/common.sh"
# shellcheck source=action/hashes.sh
. "$GITHUB_ACTION_PATH/action/hashes.sh"

# As a release names it, which is as Node does.
platform() {
  case $RUNNER_OS in
    Linux) printf linux ;;
    macOS) printf darwin ;;
    Windows) printf win32 ;;
  esac
  echo "-$RUNNER_ARCH" | tr '[:upper:]' '[:lower:]'
}

download() {
  curl --fail --silent --location --retry 2 --connect-timeout 20 --max-time 300 "$release/$1" >"$downloads/$1"
}

# Downloads a file that the release lists. A wrong checksum ends the job.
download_verified() {
  local expected
  expected=$(awk -v name="$1" '$2 == name { print $1 }' <"$downloads/SHA256SUMS")
  [ -n "$expected" ] && download "$1" || return 1
  if [ "$(sha256 <"$downloads/$1")" != "$expected" ]; then
    fail "$release/$1 does not have the checksum that the release lists. Run the job again, or pin another revision."
  fi
}

# Says why, if no release will do.
install_release() {
  local archive
  archive=clonecfg-$version-$(platform).tar.gz
  if [ -z "$ACTION_REPOSITORY" ] || ! download SHA256SUMS || ! download_verified SOURCE; then
    echo "No public release v$version was found."
  elif [ "$(cat "$downloads/SOURCE")" != "$source" ]; then
    echo "The release v$version was built from other source than this revision has."
  elif ! download_verified "$archive"; then
    echo "The release v$version has no $archive."
  else
    mkdir -p "$install_root/bin"
    # No path goes to tar, which would take a Windows drive for a host.
    (cd "$install_root/bin" && tar -xzf -) <"$downloads/$archive"
    program_runs || echo "The binary in $archive does not run here."
  fi
}

source=$(source_hash "$GITHUB_ACTION_PATH")
version=$(sed -n 's/^version = "\(.*\)".*/\1/p' <"$GITHUB_ACTION_PATH/Cargo.toml" | head -n 1)
release=$GITHUB_SERVER_URL/$ACTION_REPOSITORY/releases/download/v$version
# A build needs the C library of the image that made it.
set_output cache-key "clonecfg-$(platform)-${ImageOS:-any}-$source"

# An earlier step of the job may have installed this revision, or another.
stamp=$install_root/source
if [ "$(cat "$stamp" 2>/dev/null)" != "$source" ] || ! program_runs; then
  rm -rf "$install_root"
  downloads=$RUNNER_TEMP/clonecfg-downloads
  mkdir -p "$install_root" "$downloads"
  echo "$source" >"$stamp"
  install_release
fi
if program_runs; then set_output installed true; fi
