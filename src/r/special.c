/* Special functions, which take no model. */
#include "invert/mittag_leffler.h"
#include "r/routines.h"

typedef struct {
  SEXP z, settings;
} job;

static SEXP run(ls_context *context, void *data) {
  const job *self = data;
  if (!Rf_isComplex(self->z) || !Rf_isReal(self->settings) || XLENGTH(self->settings) != 3)
    ls_fail(context, "The arguments are not valid.");
  const double *given = REAL(self->settings);
  const size_t n = (size_t)XLENGTH(self->z);
  ls_complex_estimate *estimates = ls_alloc(context, n, sizeof *estimates);
  ls_mittag_leffler(context, (ls_mittag_leffler_settings){given[0], given[1], given[2]},
                    (const double complex *)COMPLEX(self->z), n, estimates);
  return ls_complex_results(estimates, n);
}

SEXP ls_r_mittag_leffler(SEXP z, SEXP settings) { return ls_run(run, &(job){z, settings}); }
