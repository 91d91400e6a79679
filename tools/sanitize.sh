#!/bin/sh
# The tests under ASan and UBSan, and tools/stress.R under valgrind and gctorture. Linux and GCC.
# Arguments pick some of: address, valgrind, gctorture. The last two need the package installed.
set -eu
source=$(pwd)
work="$source/.work/sanitize"

address() {
  rm -rf "$work"
  mkdir -p "$work/library" "$work/levyscale"
  cp -R DESCRIPTION NAMESPACE R cleanup configure inst src "$work/levyscale"
  echo 'CFLAGS = -O1 -g -fno-omit-frame-pointer -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all' >"$work/Makevars"
  R_MAKEVARS_USER="$work/Makevars" R CMD INSTALL --preclean --no-test-load --library="$work/library" "$work/levyscale"
  # R itself is not built with ASan, and keeps memory at its exit; valgrind looks for leaks.
  LD_PRELOAD="$(gcc -print-file-name=libasan.so) $(gcc -print-file-name=libubsan.so) $(gcc -print-file-name=libstdc++.so)" \
    ASAN_OPTIONS=detect_leaks=0:allocator_may_return_null=1 UBSAN_OPTIONS=print_stacktrace=1 \
    R_LIBS="$work/library:${R_LIBS:-}" Rscript tools/test.R
}

under_valgrind() {
  R --vanilla --no-echo -f tools/stress.R \
    -d "valgrind --quiet --error-exitcode=1 --leak-check=full --show-leak-kinds=definite,indirect --errors-for-leak-kinds=definite,indirect"
}

[ $# -gt 0 ] || set -- address valgrind gctorture
for part in "$@"; do
  echo "== $part"
  case $part in
  address) address ;;
  valgrind) under_valgrind ;;
  gctorture) Rscript tools/stress.R torture ;;
  *) echo "There is no part '$part'." >&2 && exit 2 ;;
  esac
done
