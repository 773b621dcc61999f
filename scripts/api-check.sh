#!/usr/bin/env bash
# Fails if the exported API has changed incompatibly since the last release.
#
#   scripts/api-check.sh [APIDIFF]
#
# APIDIFF is golang.org/x/exp/cmd/apidiff, by default from PATH. It needs the git history.
set -euo pipefail
cd "$(dirname "$0")/.."

released=3ed7e0d
apidiff=${1:-apidiff}
module=$(go list -m)
old=$(mktemp -d)
trap 'rm -rf "$old"' EXIT

git archive "$released" | tar -x -C "$old"
(cd "$old" && "$apidiff" -m -w api "$module")
# apidiff exits 0 whatever it finds, and names each internal package that it skips.
changes=$("$apidiff" -m -incompatible "$old/api" "$module" 2>"$old/log") || { cat "$old/log" >&2; exit 2; }
if [ -n "$changes" ]; then
  printf 'The exported API is not compatible with %s:\n%s\n' "$released" "$changes" >&2
  exit 1
fi
echo "The exported API is compatible with $released."
