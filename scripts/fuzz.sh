#!/usr/bin/env bash
# Usage: fuzz.sh TIME
# Runs every fuzz target for TIME, one after the other, since go test takes only one.
set -euo pipefail

targets=$(grep -rEo --include='*_test.go' '^func Fuzz[[:alnum:]_]*' ./*)
while IFS=: read -r file declaration; do
	target=${declaration#func }
	echo "$target in ${file%/*}"
	go test "${file%/*}" -run '^$' -fuzz "^$target\$" -fuzztime "$1"
done <<<"$targets"
