#!/usr/bin/env bash
# Usage: try.sh BENCHEXEC TOOL_FOLDER [BENCHEXEC_OPTION...]
# Runs both definitions under BenchExec on a few of the cases, laid out as CHC-COMP's benchmarks are,
# and fails unless every verdict is right, the time limit arrives, and the model track gets models.
# Without options it needs no cgroups and no container.
set -euo pipefail
benchexec=$1 tools=$2
shift 2
(($# > 0)) || set -- --no-container --timelimit -1 --memorylimit -1 --limitCores -1 --walltimelimit 120
root=$(cd "$(dirname "$0")/../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

tasks=$work/chc-comp26-benchmarks
mkdir -p "$tasks/properties" "$work/benchmark-defs"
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

# The competition links the module into BenchExec's own package, which is left alone here.
for pair in chcsplit:6 chcsplit-model:3; do
	name=${pair%:*}
	sed 's/tool="chcsplit"/tool="tooldefs.chcsplit"/' "$root/bench/benchexec/benchmark-defs/$name.xml.template" >"$work/benchmark-defs/$name.xml"
	PYTHONDONTWRITEBYTECODE=1 PYTHONPATH=$root/bench/benchexec "$benchexec" "$work/benchmark-defs/$name.xml" --no-compress-results \
		--tool-directory "$tools" --outputpath "$work/results/" "$@" | tee "$work/summary"
	grep -Eq "^ +correct: +${pair#*:}\$" "$work/summary"
done
for log in "$work"/results/chcsplit-model.*.logfiles/*.log; do
	grep -q -e --timeout "$log"
	grep -q define-fun "$log"
done
