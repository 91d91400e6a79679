#include "numeric/fractional_fft.h"

#include <gsl/gsl_fft_complex.h>
#include <math.h>
#include <string.h>

struct ls_fractional_fft {
  ls_context *context;
  size_t inputs, outputs, length;
  double complex *chirp, *filter, *signal;
  gsl_fft_complex_wavetable *table;
  gsl_fft_complex_workspace *space;
};

double complex ls_unit_phase(double a, double b) {
  const double angle = a * b, rest = fma(a, b, -angle);
  const double complex correction = fabs(rest) < 1e-8 ? 1 + I * rest : cos(rest) + I * sin(rest);
  return (cos(angle) + I * sin(angle)) * correction;
}

static void free_plan(void *resource) {
  ls_fractional_fft *plan = resource;
  if (plan->table) gsl_fft_complex_wavetable_free(plan->table);
  if (plan->space) gsl_fft_complex_workspace_free(plan->space);
}

ls_fractional_fft *ls_fractional_fft_new(ls_context *context, size_t inputs, size_t outputs) {
  size_t length = 4;
  while (length < inputs + outputs) length *= 2;
  ls_fractional_fft *plan = ls_alloc(context, 1, sizeof *plan);
  *plan = (ls_fractional_fft){context,
                              inputs,
                              outputs,
                              length,
                              .chirp = ls_alloc(context, length, sizeof(double complex)),
                              .filter = ls_alloc(context, length, sizeof(double complex)),
                              .signal = ls_alloc(context, length, sizeof(double complex))};
  ls_defer(context, free_plan, plan);
  plan->table = gsl_fft_complex_wavetable_alloc(length);
  plan->space = gsl_fft_complex_workspace_alloc(length);
  if (!plan->table || !plan->space) ls_fail(context, "There is not enough memory.");
  return plan;
}

static void transform(ls_fractional_fft *plan, double complex *data, gsl_fft_direction direction) {
  if (gsl_fft_complex_transform((double *)data, 1, plan->length, plan->table, plan->space,
                                direction)) {
    ls_fail(plan->context, "A Fourier transform failed.");
  }
}

/* n m = (n^2 + m^2 - (m - n)^2) / 2 */
void ls_fractional_fft_tune(ls_fractional_fft *plan, double a, double b) {
  const double alpha = a * b, rest = fma(a, b, -alpha);
  memset(plan->filter, 0, plan->length * sizeof *plan->filter);
  for (size_t k = 0; k < plan->inputs || k < plan->outputs; k++) {
    const double half_square = (double)k * (double)k / 2;
    plan->chirp[k] = ls_unit_phase(alpha, half_square) * ls_unit_phase(rest, half_square);
    const double complex tap = conj(plan->chirp[k]) / (double)plan->length;
    if (k < plan->outputs) plan->filter[k] = tap;
    if (k > 0 && k < plan->inputs) plan->filter[plan->length - k] = tap;
  }
  transform(plan, plan->filter, gsl_fft_forward);
}

void ls_fractional_fft_apply(ls_fractional_fft *plan, const double complex *in,
                             double complex *out) {
  double complex *signal = plan->signal;
  for (size_t k = 0; k < plan->length; k++)
    signal[k] = k < plan->inputs ? in[k] * plan->chirp[k] : 0;
  transform(plan, signal, gsl_fft_forward);
  for (size_t k = 0; k < plan->length; k++) signal[k] *= plan->filter[k];
  transform(plan, signal, gsl_fft_backward);
  for (size_t k = 0; k < plan->outputs; k++) out[k] = signal[k] * plan->chirp[k];
}
