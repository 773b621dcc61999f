#!/usr/bin/env bash
# Builds the release archives and their checksums: release.sh VERSION [FOLDER]
set -euo pipefail
version=${1:?usage: scripts/release.sh VERSION [FOLDER]}
mkdir -p "${2:-dist}"
out=$(cd "${2:-dist}" && pwd)
cd "$(dirname "$0")/.."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
command -v zip >/dev/null || { echo "zip is needed for the Windows archives" >&2; exit 2; }

for target in linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64; do
  os=${target%/*} arch=${target#*/}
  name=sabpcompat_${version}_${os}_$arch
  mkdir -p "$work/$name/testdata/captures"
  CGO_ENABLED=0 GOOS=$os GOARCH=$arch go build -trimpath -o "$work/$name/" \
    -ldflags "-s -w -X github.com/sabpcompat/sabpcompat/internal/cli.version=$version" ./cmd/sabpcompat
  # With these, the examples in the README and the help work where the archive is unpacked.
  cp -R README.md docs "$work/$name/"
  cp -R testdata/samples "$work/$name/testdata/"
  cp testdata/captures/legacy-*.pcap "$work/$name/testdata/captures/"
  if [ "$os" = windows ]; then
    rm -f "$out/$name.zip"
    (cd "$work" && zip -qr "$out/$name.zip" "$name")
  else
    tar -C "$work" -czf "$out/$name.tar.gz" "$name"
  fi
done

cd "$out"
sum=(sha256sum)
command -v sha256sum >/dev/null || sum=(shasum -a 256)
"${sum[@]}" "sabpcompat_${version}_"* | tee SHA256SUMS
