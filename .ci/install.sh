#!/usr/bin/env bash
# Tries both ways of installing: each must do the main job outside the checkout, with nothing on
# PATH but what was installed.
set -euo pipefail
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
prefix="$work/préfixe 1"
cp testdata/cases/heaps/malloc-large-{safe,bug}.smt2 "$work"

expect() {
	[[ $1 == "$2" ]] || { echo "expected '$1', found '$2'" && exit 1; }
}

try_main_job() (
	cd "$work"
	PATH=$1:$prefix/bin
	chcsplit --version
	expect sat "$(chcsplit malloc-large-safe.smt2 2>&1 | z3 -in)"
	expect unsat "$(chcsplit --prover=z3 malloc-large-bug.smt2 2>&1 | z3 -in)"
)

make install install-z3 PREFIX="$prefix"
try_main_job "$prefix/bin"

# The Go tests try the completion of bash, which is the one shell that they can count on.
completed=$(PATH=$prefix/bin:$PATH fish --no-config -c 'chcsplit completion fish | source; complete -C "chcsplit --passes sp"')
expect split "${completed%%$'\t'*}"
"$prefix/bin/chcsplit" completion zsh | zsh -n
rm "$prefix/bin/chcsplit"

arch=$(go env GOARCH)
make dist VERSION=ci PLATFORMS="linux/$arch darwin/arm64 windows/amd64"
(cd dist && sha256sum --check SHA256SUMS)
tar -xzf "dist/chcsplit-ci-linux-$arch.tar.gz" -C "$work"
unpacked=$work/chcsplit-ci-linux-$arch
ls "$unpacked"/{LICENSE,THIRD-PARTY-LICENSES,README.md,docs/cli.md}
if ldd "$unpacked/chcsplit" 2>/dev/null; then
	echo "the binary is not static"
	exit 1
fi
expect "chcsplit ci" "$("$unpacked/chcsplit" --version)"
try_main_job "$unpacked"
