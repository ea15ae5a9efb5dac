#!/usr/bin/env bash
# Makes .tools/venv, with the linters for the BenchExec module and BenchExec itself.
set -euo pipefail

[[ -x .tools/venv/bin/pip ]] || python3 -m venv .tools/venv
.tools/venv/bin/pip install --quiet --disable-pip-version-check ruff==0.17.8 mypy==2.5.0 benchexec==3.35
