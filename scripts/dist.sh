#!/usr/bin/env bash
# Usage: dist.sh VERSION OS/ARCH...
# Packs a static binary, the licences and the docs for each platform into dist/.
set -euo pipefail
version=$1
shift

# The licences of what is linked in ask to go along with the binary.
third_party_licences() {
	local module folder
	{
		echo "Go $(go env GOROOT)"
		go list -deps -f '{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}{{end}}{{end}}' ./cmd/chcsplit | sort -u
	} | while read -r module folder; do
		printf '\n==== %s ====\n\n' "$module"
		# Some packagers of Go move its licence; the Go project's modules have the same one.
		[[ -f $folder/LICENSE || $module != Go ]] || folder=$(go list -m -f '{{.Dir}}' golang.org/x/sys)
		cat "$folder"/LICENSE*
	done
}

mkdir -p dist
archives=()
for platform; do
	export GOOS=${platform%/*} GOARCH=${platform#*/} CGO_ENABLED=0
	name=chcsplit-$version-$GOOS-$GOARCH
	rm -rf "dist/$name" "dist/$name.zip"
	go build -trimpath -ldflags "-s -w -X main.version=$version" -o "dist/$name/" ./cmd/chcsplit
	cp -R LICENSE README.md docs "dist/$name"
	if [[ -d examples ]]; then cp -R examples "dist/$name"; fi
	third_party_licences >"dist/$name/THIRD-PARTY-LICENSES"
	if [[ $GOOS == windows ]]; then
		archive=$name.zip
		(cd dist && zip -qr "$archive" "$name")
	else
		archive=$name.tar.gz
		tar -czf "dist/$archive" -C dist "$name"
	fi
	rm -r "dist/$name"
	archives+=("$archive")
	echo "dist/$archive"
done

cd dist
if command -v sha256sum >/dev/null; then sha256sum "${archives[@]}"; else shasum -a 256 "${archives[@]}"; fi >SHA256SUMS
