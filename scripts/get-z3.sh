#!/usr/bin/env bash
# Usage: get-z3.sh VERSION FOLDER
# Puts a Z3 binary into FOLDER, without root. It comes from PyPI's z3-solver wheel, or on a machine
# without Python from the Debian or Ubuntu package, in the version that the distribution has.
set -euo pipefail
version=$1 folder=$2

if [[ $("$folder/z3" --version 2>/dev/null) == *" ${version%.*} "* ]]; then
	exit 0
fi
mkdir -p "$folder"
work=$(mktemp -d "$(cd "$folder" && pwd)/.z3.XXXXXX")
trap 'rm -rf "$work"' EXIT

# Building the wheel from source would take most of an hour.
wheel=(--quiet --no-deps --only-binary :all: --target "$work/z3" "z3-solver==$version")
found=$work/z3/bin/z3

with_pip() { python3 -m pip install "${wheel[@]}"; }
with_venv() { python3 -m venv "$work/venv" && "$work/venv/bin/pip" install "${wheel[@]}"; }
with_apt() {
	found=$work/z3/usr/bin/z3
	(cd "$work" && apt-get download z3 && dpkg-deb --extract z3_*.deb z3)
}

echo "Fetching Z3 into $folder ..." >&2
for tool in pip venv apt; do
	rm -rf "$work/z3"
	if "with_$tool" >>"$work/log" 2>&1 && "$found" --version >"$work/version" 2>>"$work/log"; then
		mv "$found" "$folder/z3"
		echo "Fetched $(<"$work/version") with $tool." >&2
		exit 0
	fi
done
cat "$work/log" - >&2 <<END

Could not fetch Z3 with pip or apt-get. Install pip, or put any z3 from version 4.8.12
on PATH: the package is called z3 in Debian, Ubuntu, Fedora, Arch and Homebrew.
END
exit 1
