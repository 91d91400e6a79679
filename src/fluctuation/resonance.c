#include "fluctuation/resonance.h"

#include "model/exponent.h"
#include "numeric/nonuniform_fft.h"

enum { MAX_FREQUENCIES = 200000, MAX_RIPPLE_CELLS = 1000000 };

double ls_mean_atom(const ls_measure *measure) {
  double sum = 0;
  for (size_t i = 0; i < measure->atoms.count; i++) sum += measure->atom_rates[i] * measure->atoms.at[i];
  return sum / measure->rates_from[0];
}

double ls_highest_resonance(ls_context *context, const ls_measure *measure, double limit) {
  const double total = measure->rates_from[0], step = fmax(0.4 / ls_mean_atom(measure), limit / MAX_FREQUENCIES);
  double squares = 0;
  for (size_t i = 0; i < measure->atoms.count; i++) squares += pow(measure->atom_rates[i] / total, 2);
  ls_context *local = ls_child(context);
  size_t count = (size_t)(limit / step) + 1;
  double complex *transform = ls_alloc(local, count, sizeof *transform);
  ls_nonuniform_fft(local, measure->atoms.at, measure->atom_rates, measure->atoms.count, step, count, transform);
  const double chance = fmin(0.6, 4 * sqrt(squares)) * total;
  while (count > 0 && cabs(transform[count - 1]) < chance) count--;
  ls_discard(context, local);
  return (double)count * step;
}

/* The transform of X_T is exp(T psi). Where its modulus rises again, the time of ruin has a ripple.
 * That is integrated once over the claims and once over time, which each divide it by about the
 * frequency times the mean claim. */
ls_ripples ls_ripples_in_time(ls_context *context, const ls_model *model, const ls_measure *lattice, const ls_horizon_plan *plan) {
  const term *process = model->in_double;
  const bool has_atoms = lattice && lattice->atoms.count > 0;
  const double mean = has_atoms ? ls_mean_atom(lattice) : model->traits->span / 2, abscissa = 0.01 / model->traits->span - plan->tilt;
  const jet origin = exponent_without_line(process, n_real(abscissa), FORM_PLAIN, 2);
  const double spread = fmin(origin.d[2].size, 4 * origin.d[1].size * model->traits->span) * plan->horizon / (mean * mean);
  const double step = 0.15 / mean, slack = spread * 0.15 * 0.15 / 8;
  /* The share of the probability that falls into the time of one claim, at most. */
  const double weight = fmin(1, 2 / sqrt(spread) + plan->rate * plan->horizon / spread);
  const size_t count = (size_t)fmin(sqrt(2 * weight / plan->tolerance) / 0.15, MAX_FREQUENCIES) + 1;
  ls_ripples found = {{0, 0}, 0};
  double lowest = 1, last_ripple = 0;
  if (has_atoms) term_announce_grid(context, process, abscissa, step, count);
  for (size_t k = 0; k < count; k++) {
    const double u = ((double)k + 0.5) * step;
    if (!has_atoms && u > 2 * last_ripple + 20 / mean) break;
    if (k % 256 == 0) ls_poll(context);
    const num z = n_complex(abscissa, u), rest = exponent_without_line(process, z, FORM_PLAIN, 0).d[0];
    const double height = exp(fmin(0, plan->horizon * (n_re(rest) - n_re(origin.d[0])) + slack));
    const double size = 2 * weight * (height - lowest) / fmax(1, u * mean * u * mean);
    lowest = fmin(lowest, height);
    if (!(size > plan->tolerance / 4)) continue;
    const double in_time = fabs(n_im(n_mul_add(process->drift, z, rest)));
    last_ripple = u;
    if ((1 + u * plan->x_min) * in_time * plan->horizon > MAX_RIPPLE_CELLS / (plan->x_min > 0 ? 1 : 50)) {
      found.unresolved = fmax(found.unresolved, size);
    } else {
      found.frequency[0] = u;
      found.frequency[1] = in_time;
    }
  }
  return found;
}
