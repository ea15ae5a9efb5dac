#!/usr/bin/env bash
# Usage: enter.sh CLONE ARCHIVE
# Enters chcsplit into a clone of chc-comp/chc-comp-2026. ARCHIVE is the address or the absolute
# path of what "make dist" has packed for linux/amd64.
set -euo pipefail
if (($# != 2)) || [[ ! -f $1/Makefile || ! -d $1/tooldefs ]]; then
	echo "usage: enter.sh CLONE ARCHIVE, where CLONE is a clone of chc-comp/chc-comp-2026" >&2
	exit 2
fi
clone=$1 archive=$2
here=$(cd "$(dirname "$0")" && pwd)
z3_version=$(sed -n 's/^Z3_VERSION *:= *//p' "$here/../../Makefile")
get="cp '$archive' \$@/archive.tar.gz"
if [[ $archive == *://* ]]; then get="wget '$archive' -O \$@/archive.tar.gz"; fi

cp "$here/tooldefs/chcsplit.py" "$clone/tooldefs/"
cp "$here"/benchmark-defs/*.xml.template "$clone/benchmark-defs/"

# The step of an earlier call gives way to this one.
others=$(sed '/^### Start of chcsplit/,/^### End of chcsplit/d' "$clone/Makefile")
cat >"$clone/Makefile" <<END
$others

### Start of chcsplit
download-verifiers: \$(TOOLS_DIRECTORY)/chcsplit

\$(TOOLS_DIRECTORY)/chcsplit:
	mkdir -p \$@
	$get
	tar -xzf \$@/archive.tar.gz --strip-components=1 -C \$@
	python3 -m pip install --no-deps --only-binary :all: --target \$@/wheel z3-solver==$z3_version
	mv \$@/wheel/bin/z3 \$@/z3
	rm -r \$@/archive.tar.gz \$@/wheel
### End of chcsplit
END
