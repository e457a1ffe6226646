#!/usr/bin/env bash
# Builds the examples in a temporary folder against the installed shipstat, and runs them.
# Usage: run.sh [PYTHON]. It needs a C compiler, setuptools, Cython and numba.
set -euo pipefail

python=$(command -v "${1:-python3}")
[[ $python = /* ]] || python=$PWD/$python
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cp "$(dirname "$0")"/*.{c,py,pyx} "$work"
cd "$work"

"$python" -c 'import shipstat; print("Against", shipstat.__path__[0])'
CFLAGS="${CFLAGS:--O1}" "$python" setup.py build_ext --inplace >build.log 2>&1 ||
  { cat build.log; exit 1; }
"$python" check_extensions.py
"$python" from_numba.py
