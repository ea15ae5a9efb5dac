#!/usr/bin/env bash
# Usage: lint.sh GOLANGCI_LINT_VERSION
# Runs every static check, on the tests too. Missing tools go into .tools.
set -uo pipefail
version=$1 status=0

check() {
	echo "lint: $*"
	"$@" || status=1
}

is_formatted() {
	local unformatted
	unformatted=$(gofmt -l ./*/) || return
	[[ -z $unformatted ]] || { echo "not formatted: $unformatted" && return 1; }
}

golangci_lint() {
	local linter
	for linter in .tools/bin/golangci-lint golangci-lint "$(go env GOPATH)/bin/golangci-lint"; do
		if [[ $("$linter" version --short 2>/dev/null) == "$version" ]]; then
			"$linter" "$@"
			return
		fi
	done
	echo "Building golangci-lint $version, which takes a few minutes ..."
	GOBIN=$PWD/.tools/bin go install "github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v$version" &&
		.tools/bin/golangci-lint "$@"
}

check is_formatted
check go mod tidy -diff
check go vet -tags cvc5 ./...
check golangci_lint run --allow-parallel-runners
check bash scripts/python-tools.sh
check .tools/venv/bin/ruff check --no-cache bench
check .tools/venv/bin/ruff format --no-cache --check bench
check .tools/venv/bin/mypy --cache-dir .tools/mypy bench
exit $status
