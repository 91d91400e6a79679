#ifndef LS_SPECTRAL_H
#define LS_SPECTRAL_H

#include "fluctuation/minima.h"

/* ls_convolve_minima() at the positive x, on a vertical line. */
void ls_convolve_spectrally(const ls_minima *minima, const ls_curve *curve, double tolerance,
                            const double *x, size_t n, ls_estimate *out);

#endif
