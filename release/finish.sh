#!/usr/bin/env bash
# finish.sh FOLDER: adds the npm packages, SOURCE and SHA256SUMS to what build.py made on each platform.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
# shellcheck source=action/hashes.sh
. "$root/action/hashes.sh"
cd "${1:?name the folder that holds the archives}"

unpacked=$(mktemp -d)
trap 'rm -rf "$unpacked"' EXIT
binaries=()
for archive in clonecfg-*.tar.gz; do
  if ! [[ -f $archive && $archive =~ -([a-z0-9]+-[a-z0-9]+)\.tar\.gz$ ]]; then
    echo "error: $archive is no archive from release/build.py" >&2
    exit 2
  fi
  platform=${BASH_REMATCH[1]}
  mkdir "$unpacked/$platform"
  tar -xzf "$archive" -C "$unpacked/$platform"
  binaries+=(--binary "$platform=$(echo "$unpacked/$platform"/clonecfg*)")
done
node "$root/npm/pack.js" --split "${binaries[@]}" --out .

source_hash "$root" >SOURCE
rm -f SHA256SUMS
for file in *; do
  echo "$(sha256 <"$file")  $file"
done >"$unpacked/SHA256SUMS"
mv "$unpacked/SHA256SUMS" .
