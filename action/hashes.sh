# shellcheck shell=bash
# The hashes that the action and a release must compute alike.

# The SHA-256 of standard input.
sha256() {
  if command -v sha256sum >/dev/null; then sha256sum; else shasum -a 256; fi | cut -c1-64
}

# source_hash FOLDER: a hash of all that the program is built from. An action is unpacked without its
# git history, so only this can tell whether a release's binary is the one that it would build.
source_hash() (
  cd "$1" || exit
  files=$(find Cargo.lock Cargo.toml build.rs grammars src -type f | LC_ALL=C sort)
  {
    echo "$files"
    echo "$files" | tr '\n' '\0' | xargs -0 cat
  } | LC_ALL=C tr -d '\r' | sha256
)
