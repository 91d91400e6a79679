# `make demo` and `make test` do all the set-up that they need. The package is installed in
# .work/library, so your own R library is not touched by the build.
LIBRARY := $(CURDIR)/.work/library
export R_LIBS := $(LIBRARY)$(if $(R_LIBS),:$(R_LIBS))
JOBS := $(shell getconf _NPROCESSORS_ONLN 2>/dev/null || echo 2)

.PHONY: demo test setup setup-dev install document lint format check sanitize bench site clean

demo: install
	cd .work && Rscript -e 'png("danish-ruin.png", 900, 600, res = 110)' \
	  -e 'source("../demo/levyscale.R")' -e 'cat("\nThe plot is in .work/danish-ruin.png\n")'

test: install
	Rscript tools/test.R

setup:
	sh tools/setup.sh

setup-dev:
	sh tools/setup.sh dev

install: setup
	MAKEFLAGS=-j$(JOBS) R CMD INSTALL --library="$(LIBRARY)" .

document: setup-dev install
	Rscript -e 'roxygen2::roxygenise(load_code = "installed")'

lint: setup-dev install
	sh tools/lint.sh

format: setup-dev
	clang-format -i src/*.c src/*/*.[ch]

check: setup-dev
	MAKEFLAGS=-j$(JOBS) sh tools/check.sh

sanitize: install
	sh tools/setup.sh sanitize
	MAKEFLAGS=-j$(JOBS) sh tools/sanitize.sh

bench: install
	sh tools/setup.sh bench
	for part in peers scaling tables corners; do Rscript bench/$$part.R || exit 1; done

site: setup-dev install
	sh tools/setup.sh site
	Rscript -e 'pkgdown::build_site(install = FALSE, preview = FALSE)'

clean:
	./cleanup
	rm -rf .work
