/* The midpoint rule on a vertical line, with the frequencies above a cutoff faded out by erfc.
 * Fading blurs the function over a short distance. Where it is smooth over that distance, its
 * value is unchanged, so a kink spoils only the points near it. */
#ifndef LS_LOWPASS_H
#define LS_LOWPASS_H

#include "invert/exponential_sum.h"

#define lowpass_design LS_GENERIC(lowpass_design)
#define lowpass_fade LS_GENERIC(lowpass_fade)
#define lowpass_invert LS_GENERIC(lowpass_invert)

typedef struct {
  double nats;     /* the error of fading is exp(abscissa x - nats) */
  double abscissa; /* of the line, for a transform that is analytic right of 0 */
  double step;
} lowpass;

/* For an error of exp(-nats) up to x_max. The precision that `nats` leaves over is spent on a
 * longer step. */
lowpass lowpass_design(double nats, double x_max);

/* How far a blur reaches. */
static inline double lowpass_blur(const lowpass *rule, double cutoff) {
  return 2 * rule->nats / cutoff;
}

static inline double lowpass_node_count(const lowpass *rule, double cutoff) {
  return ceil(2 * cutoff / rule->step);
}

/* The share that is kept of the frequency `ratio` times the cutoff: 1 at 0, and 0 from 2 on. */
num lowpass_fade(const lowpass *rule, num ratio);

/* The values of a costly transform at a rule's first nodes, which a higher cutoff uses again. */
typedef struct {
  ls_context *owner;
  num *values;
  int count;
} lowpass_memory;

/* Appends the blurred inverse of f, times exp(shift x). `memory` may be NULL. */
void lowpass_invert(ls_context *context, const lowpass *rule, double cutoff, transform f, num shift,
                    lowpass_memory *memory, exponential_sum *sum);

#endif
