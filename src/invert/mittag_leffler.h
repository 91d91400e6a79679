/* The Mittag-Leffler function, the sum of z^n / Gamma(alpha n + beta). */
#ifndef LS_MITTAG_LEFFLER_H
#define LS_MITTAG_LEFFLER_H

#include "numeric/context.h"
#include "numeric/types.h"

typedef struct {
  double alpha, beta, tolerance;
} ls_mittag_leffler_settings;

/* At finite z. The precision rises where the terms cancel. */
void ls_mittag_leffler(ls_context *context, ls_mittag_leffler_settings settings,
                       const double complex *z, size_t n, ls_complex_estimate *out);

/* Each improves the estimates that miss the tolerance, working with `bits` bits. */
void ls_mittag_leffler_pass_double(ls_context *context, ls_mittag_leffler_settings settings,
                                   int bits, const double complex *z, size_t n,
                                   ls_complex_estimate *out);
void ls_mittag_leffler_pass_multi(ls_context *context, ls_mittag_leffler_settings settings,
                                  int bits, const double complex *z, size_t n,
                                  ls_complex_estimate *out);

#endif
