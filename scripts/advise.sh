#!/usr/bin/env bash
# Usage: advise.sh FOLDER
# Says what is still missing after an installation into FOLDER.
set -euo pipefail
folder=$(cd "$1" && pwd)

# The Makefile has added the checkout's tools, which the user's shell does not see.
PATH=${PATH%:*}
if [[ :$PATH: != *":$folder:"* ]]; then
	echo "$folder is not on your PATH. Add it with:  export PATH=\"$folder:\$PATH\""
fi
if ! command -v z3 >/dev/null && [[ ! -x $folder/z3 ]]; then
	echo "There is no z3 on your PATH. 'make install-z3', with the same PREFIX, puts one beside chcsplit."
fi
