#!/usr/bin/env bash
# Usage: solc.sh CHCSPLIT Z3
# Runs solc from npm on testdata/solidity, once through a link called z3 and once with Z3 alone. Through the
# link it must decide every assertion that it decides with Z3 alone, and some more.
set -euo pipefail
chcsplit=$(realpath "$1") z3=$(realpath "$2")
cd "$(dirname "$0")/.."
solc_version=0.8.37
packages=$PWD/.tools/solc

if ! command -v node >/dev/null || ! command -v npm >/dev/null; then
	as_root=()
	((EUID == 0)) || as_root=(sudo)
	"${as_root[@]}" apt-get -qq update || true
	"${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq install --yes --no-install-recommends nodejs npm
fi
npm install --prefix "$packages" --silent --no-audit --no-fund --ignore-scripts "solc@$solc_version"

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir "$work/link" "$work/real"
ln -s "$chcsplit" "$work/link/z3"
ln -s "$z3" "$work/real/z3"

# When a query runs out of time, solc may kill only the shell around Z3. So each run is a process group of its own.
check_with() {
	local status=0
	set -m
	PATH=$1:$PATH NODE_PATH=$packages/node_modules node .ci/solc.js testdata/solidity/*.sol &
	set +m
	wait $! || status=$?
	kill -KILL -- "-$!" 2>/dev/null || true
	return "$status"
}

check_with "$work/link:$work/real" >"$work/linked"
check_with "$work/real" >"$work/alone"
paste -d ' ' "$work/alone" "$work/linked" | awk '
	BEGIN { printf "%-18s%-10s%s\n", "assertion", "Z3 alone", "through the link" }
	{ printf "%-18s%-10s%s\n", $1, $2, $4 }
	$2 == "open" && $4 != "open" { gained++ }
	$2 != "open" && $4 == "open" { lost++ }
	END { printf "%d gained, %d lost\n", gained, lost; exit !(gained > 0 && lost == 0) }'

# The command that the docs show.
echo '{"language": "Solidity", "sources": {"Counter.sol": {"urls": ["Counter.sol"]}},
	"settings": {"modelChecker": {"engine": "chc", "solvers": ["smtlib2"], "targets": ["assert"]}}}' |
	PATH=$work/link:$work/real:$PATH "$packages/node_modules/.bin/solcjs" --standard-json --base-path testdata/solidity >"$work/output"
grep -o 'CHC: 1 verification condition(s) proved safe' "$work/output" | uniq
grep -o 'CHC: Assertion violation happens here' "$work/output" | uniq
