#!/usr/bin/env bash
# Usage: try.sh BENCHEXEC TOOL_FOLDER [BENCHEXEC_OPTION...]
# Runs chcsplit.xml under BenchExec on a few of the cases, laid out as CHC-COMP's benchmarks are,
# and fails unless every verdict is right. Without options it needs no cgroups and no container.
set -euo pipefail
benchexec=$1 tools=$2
shift 2
(($# > 0)) || set -- --no-container --timelimit -1 --memorylimit -1 --limitCores -1 --walltimelimit 120
root=$(cd "$(dirname "$0")/../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

tasks=$work/chc-comp25-benchmarks
mkdir -p "$tasks/properties" "$work/chcsplit/bench/benchexec"
cp "$root/bench/benchexec/chcsplit.xml" "$work/chcsplit/bench/benchexec"
echo '(check-sat)' >"$tasks/properties/check-sat.prp"
for pair in LIA-Lin-Arrays:malloc-large LIA-Arrays:indirect-summary ADT-LIA-Arrays:record-large; do
	echo "${pair#*:}-*.yml" >"$tasks/${pair%:*}.set"
	for twist in safe:true bug:false; do
		name=${pair#*:}-${twist%:*}
		cp "$root/testdata/cases/heaps/$name.smt2" "$tasks"
		printf '%s\n' "format_version: '2.0'" "input_files: $name.smt2" "properties:" \
			"- property_file: properties/check-sat.prp" "  expected_verdict: ${twist#*:}" >"$tasks/$name.yml"
	done
done

PYTHONPATH=$root "$benchexec" "$work/chcsplit/bench/benchexec/chcsplit.xml" --rundefinition solve \
	--tool-directory "$tools" --outputpath "$work/results/" "$@" | tee "$work/summary"
grep -Eq '^ +correct: +6$' "$work/summary"
