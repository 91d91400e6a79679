/* Numbers held as value * exp(exponent), so that a ratio of huge ones does not overflow. */
#ifndef LS_WIDE_H
#define LS_WIDE_H

#include "numeric/arith.h"

typedef struct {
  num value, exponent;
} wide;

static inline wide wide_of(num value) { return (wide){value, n_real(0)}; }
static inline wide wide_real(double value) { return wide_of(n_real(value)); }
static inline bool wide_is_zero(wide a) { return a.value.size == 0 && a.value.error == 0; }
static inline bool wide_is_infinite(wide a) { return isinf(a.value.size) && a.value.error == 0; }

static inline magnitude wide_error(wide a) {
  if (wide_is_zero(a) || wide_is_infinite(a)) return 0;
  const magnitude error = a.value.error / a.value.size + a.exponent.error;
  return isnan(error) ? INFINITY : error;
}

static inline wide wide_mul(wide a, wide b) {
  if (wide_is_zero(a) || wide_is_zero(b)) return wide_real(0);
  if (wide_is_infinite(a) || wide_is_infinite(b))
    return wide_real(n_re(a.value) * n_sign(b.value) * INFINITY);
  return (wide){n_mul(a.value, b.value), n_add(a.exponent, b.exponent)};
}

static inline wide wide_div(wide a, wide b) {
  if (wide_is_zero(a) || wide_is_infinite(b)) return wide_real(0);
  if (wide_is_infinite(a) || wide_is_zero(b)) return wide_real(n_sign(a.value) * HUGE_VAL);
  return (wide){n_div(a.value, b.value), n_sub(a.exponent, b.exponent)};
}

static inline wide wide_scale(wide a, num factor) { return wide_mul(a, wide_of(factor)); }

/* The value that goes with another exponent. */
static inline num wide_value_at(wide a, num exponent) {
  const num shift = n_sub(a.exponent, exponent);
  return shift.size + shift.error == 0 ? a.value : n_mul(a.value, n_exp(shift));
}

static inline wide wide_add(wide a, wide b) {
  if (wide_is_zero(a) || wide_is_infinite(b)) return b;
  if (wide_is_zero(b) || wide_is_infinite(a)) return a;
  const num exponent = n_exact(n_less(a.exponent, b.exponent) ? b.exponent : a.exponent);
  return (wide){n_add(wide_value_at(a, exponent), wide_value_at(b, exponent)), exponent};
}

static inline wide wide_sub(wide a, wide b) {
  return wide_add(a, (wide){n_neg(b.value), b.exponent});
}

/* Whether a difference has lost more than three bits against its first term. */
static inline bool wide_cancels(wide difference, wide term) {
  return !(8 * difference.value.size > wide_value_at(term, difference.exponent).size);
}

static inline wide wide_better(wide a, wide b) { return wide_error(b) < wide_error(a) ? b : a; }

#endif
