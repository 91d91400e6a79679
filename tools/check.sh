#!/bin/sh
# R CMD check --as-cran on the built package, without its remote look-ups. Fails on an error, a
# warning or a note. Notes from running the examples, tests and vignettes pass, since a busy
# machine causes them.
set -eu
source=$(pwd)
rm -rf .work/check
mkdir -p .work/check/repository/src/contrib
cd .work/check

: >repository/src/contrib/PACKAGES
echo "options(repos = c(CRAN = 'file://$(pwd)/repository'))" >profile.R
export R_PROFILE_USER="$(pwd)/profile.R"
export _R_CHECK_CRAN_INCOMING_REMOTE_=false _R_CHECK_SYSTEM_CLOCK_=false

# Debugging symbols would count towards the installed size. The check reads the other symbols.
export _R_SHLIB_STRIP_=true R_STRIP_SHARED_LIB='strip -S'

R CMD build "$source"
R CMD check --as-cran --no-manual "$@" levyscale_*.tar.gz
! grep -E '^Status:.*(ERROR|WARNING)|^\* checking .* NOTE$' levyscale.Rcheck/00check.log |
  grep -vE 'checking (examples|tests|re-building of vignette outputs) \.\.\.'
