#include "numeric/fft.h"

#include <math.h>

static void free_fft(void *resource) {
  ls_fft *fft = resource;
  if (fft->table) gsl_fft_complex_wavetable_free(fft->table);
  if (fft->space) gsl_fft_complex_workspace_free(fft->space);
}

const ls_fft *ls_fft_new(ls_context *context, size_t min_length) {
  ls_fft *fft = ls_alloc(context, 1, sizeof *fft);
  *fft = (ls_fft){context, 4, NULL, NULL};
  while (fft->length < min_length) fft->length *= 2;
  ls_defer(context, free_fft, fft);
  fft->table = gsl_fft_complex_wavetable_alloc(fft->length);
  fft->space = gsl_fft_complex_workspace_alloc(fft->length);
  if (!fft->table || !fft->space) ls_fail(context, "There is not enough memory.");
  return fft;
}

void ls_fft_run(const ls_fft *fft, double complex *data, ls_direction direction) {
  const gsl_fft_direction sign = direction == LS_FORWARD ? gsl_fft_forward : gsl_fft_backward;
  if (gsl_fft_complex_transform((double *)data, 1, fft->length, fft->table, fft->space, sign)) {
    ls_fail(fft->context, "A Fourier transform failed.");
  }
}

double complex ls_unit_phase(double a, double b) {
  const double angle = a * b, rest = fma(a, b, -angle);
  const double complex correction = fabs(rest) < 1e-8 ? 1 + I * rest : cos(rest) + I * sin(rest);
  return (cos(angle) + I * sin(angle)) * correction;
}
