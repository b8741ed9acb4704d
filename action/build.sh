#!/usr/bin/env bash
# Builds clonecfg, unless the cache gave a build that runs. Sets the output `built`.
# shellcheck source=action/common.sh
. "$GITHUB_ACTION_PATH/action/common.sh"

if program_runs; then exit 0; fi
if ! command -v cargo >/dev/null; then
  fail "clonecfg must be built here, and this runner has no cargo. Install Rust in an earlier step, or pin a release."
fi
# From the action's own folder, so that the project's rust-toolchain.toml does not apply.
cd "$GITHUB_ACTION_PATH" || exit
cargo install --locked --force --path . --root "$install_root"
set_output built true
