#!/usr/bin/env bash
# Usage: demo.sh POINTERS
# Solves the paper's example with Z3 alone and after chcsplit, and fails unless the verdict is sat.
set -euo pipefail
example=bin/example.smt2
limit=60 # seconds for Z3 alone

# solve COMMAND ANSWERS shows a command, runs it, and prints its answer and its time.
solve() {
	local TIMEFORMAT='(%2R s)' answer
	echo
	echo "\$ $1"
	answer=$({ time bash -o pipefail -c "$1" || true; } 2>&1)
	echo "${answer//$'\n'/ }"
	[[ ${answer%%$'\n'*} =~ ^($2)$ ]]
}

go run ./bench family -n "$1" >$example
echo "$example is the paper's example: $1 pointers into one array, and a loop that counts"
echo "each cell up or down. The answer sat means that no cell ever gets the wrong sign."
solve "bin/chcsplit $example | z3 -in" sat
solve "z3 -T:$limit $example" 'sat|unknown|timeout'
