#!/bin/sh
# R CMD check --as-cran on the built package, without its remote look-ups. Fails on an error or a warning.
set -eu
source=$(pwd)
rm -rf .work/check
mkdir -p .work/check/repository/src/contrib
cd .work/check

: >repository/src/contrib/PACKAGES
echo "options(repos = c(CRAN = 'file://$(pwd)/repository'))" >profile.R
export R_PROFILE_USER="$(pwd)/profile.R"
export _R_CHECK_CRAN_INCOMING_=false _R_CHECK_CRAN_INCOMING_REMOTE_=false _R_CHECK_SYSTEM_CLOCK_=false

export _R_SHLIB_STRIP_=true # the size of the library is then that without debugging symbols

R CMD build "$source"
R CMD check --as-cran --no-manual "$@" levyscale_*.tar.gz
! grep -E '^Status:.*(ERROR|WARNING)' levyscale.Rcheck/00check.log
