/* It is the inverse Laplace transform of s^(alpha - beta) / (s^alpha - z) at 1. The poles s of that
 * have the modulus R = |z|^(1 / alpha). The series serves for a small R and the asymptotic series
 * for a large one, each only if it ends within a fixed number of terms; the contour serves for the
 * rest. Compiled for both precisions. */
#include "invert/mittag_leffler.h"

#include "invert/hyperbola.h"
#include "numeric/growable.h"

enum { MAX_TERMS = 400, MAX_POLES = 64 };
static const double sector = 0.4;

typedef struct {
  ls_context *context;
  double alpha, beta;
  LS_GROWABLE(num) coefficients[2]; /* 1 / Gamma(beta + alpha k) and 1 / Gamma(beta - alpha k) */
  const hyperbola *contour;
} method;

typedef struct {
  num z;
  double log_radius;
  int count;
  num poles[MAX_POLES], log_residues[MAX_POLES];
} argument;

static num coefficient(method *self, int side, size_t k) {
  while (self->coefficients[side].count <= k) {
    const double index = (side ? -1.0 : 1.0) * (double)self->coefficients[side].count;
    const num at = n_shift(n_scale(n_real(self->alpha), index), self->beta);
    const double product = self->alpha * index, whole = round(n_re(at));
    const bool is_exact = fma(self->alpha, index, -product) == 0 && whole - self->beta == product &&
                          whole - product == self->beta;
    const bool at_pole =
        whole <= 0 && n_shift(at, -whole).size <= at.error; /* the slope there is a factorial */
    const num value =
        at_pole ? n_widen(n_real(0), is_exact ? 0 : 2 * at.error * n_gamma(n_real(1 - whole)).size)
                : n_inverse(n_gamma(at));
    *LS_PUSH(self->context, self->coefficients[side]) = n_keep(value);
  }
  return self->coefficients[side].at[k];
}

static double nats(void) { return M_LN2 * precision_bits() + 4; }

/* An upper envelope of log(1 / |Gamma(x)|), which ignores its zeros. */
static double log_envelope(double x) { return x >= 0.5 ? -lgamma(x) : lgamma(1 - x); }

/* How many terms a series needs to fall far below its largest; 0 if they are too many. */
static size_t length_of(const method *self, int side, double log_modulus) {
  double largest = -INFINITY, before = INFINITY;
  for (int k = side; k < MAX_TERMS * (1 + precision_bits() / 200); k++) {
    const double index = side ? -k : k, at = self->beta + self->alpha * index,
                 size = index * log_modulus + log_envelope(at);
    largest = fmax(largest, size);
    if (size < largest - nats() - 4 && size < before - 0.05 && (side || at > 1))
      return (size_t)k + 1;
    before = size;
  }
  return 0;
}

/* The sum of the coefficients times the powers of `base`, from number `side` on. */
static num by_series(method *self, int side, num base, size_t count) {
  num sum = n_real(0), power = n_copy(side ? base : n_real(1));
  const size_t mark = scratch_mark();
  for (size_t k = (size_t)side; k < count; k++) {
    if (power.size == 0) return sum;
    n_accumulate(&sum, n_mul(power, coefficient(self, side, k)));
    n_assign(&power, n_mul(power, base));
    scratch_release(mark);
  }
  const double rest = log_envelope(self->beta + self->alpha * (side ? -1.0 : 1.0) * (double)count);
  return n_widen(sum, 32 * power.size * n_exp(n_real(rest)).size);
}

/* The poles up to the angle `limit`; the residue at s is s^(1 - beta) / alpha. */
static void find_poles(const method *self, argument *at, double limit) {
  const num logarithm = n_log(at->z);
  const int reach = (int)(self->alpha / 2) + 1;
  at->count = 0;
  for (int j = -reach; j <= reach && at->count < MAX_POLES; j++) {
    const double half_turns = n_im(logarithm) / M_PI + 2 * j;
    if (half_turns > limit / M_PI * self->alpha || half_turns <= -limit / M_PI * self->alpha)
      continue;
    const num log_pole = n_over(n_mul_add(n_pi(), n_complex(0, 2 * j), logarithm), self->alpha);
    at->poles[at->count] = self->alpha == 1 ? at->z : n_exp(log_pole);
    at->log_residues[at->count++] =
        n_sub(n_mul(log_pole, n_shift(n_real(-self->beta), 1)), n_log(n_real(self->alpha)));
  }
}

static num sum_of_poles(const argument *at) {
  num sum = n_real(0);
  for (int k = 0; k < at->count; k++) {
    const num exponent = n_add(at->poles[k], at->log_residues[k]);
    if (n_re(exponent) + (double)exponent.error > -11000) sum = n_add(sum, n_exp(exponent));
  }
  return sum;
}

static num asymptotic(method *self, argument *at, size_t count) {
  find_poles(self, at, M_PI);
  const num poles = sum_of_poles(at);
  const bool whole = self->alpha == round(self->alpha) && self->beta == round(self->beta);
  if (whole && self->beta <= self->alpha) return poles; /* every term of the series is 0 */
  /* A pole near the cut is switched on gradually. */
  const double near_cut =
      fmax(-11000, -exp(at->log_radius) / 2 + (1 - self->beta) * at->log_radius - log(self->alpha));
  return n_widen(n_sub(poles, by_series(self, 1, n_inverse(at->z), count)),
                 whole ? 0 : n_exp(n_real(near_cut)).size);
}

typedef struct {
  const method *owner;
  const argument *at;
  bool imaginary;
} remainder_part;

static num less_poles(const remainder_part *self, num s) {
  const num logarithm = n_log(s), power = n_exp(n_scale(logarithm, self->owner->alpha));
  num value =
      n_div(n_mul(power, n_exp(n_scale(logarithm, -self->owner->beta))), n_sub(power, self->at->z));
  for (int k = 0; k < self->at->count; k++)
    value = n_sub(value, n_div(n_exp(self->at->log_residues[k]), n_sub(s, self->at->poles[k])));
  return value;
}

static num conjugate_of(num a) { return n_sub(n_scale2(n_real_part(a), 2), a); }

/* The transform of the real or the imaginary part. */
static num remainder_at(const void *data, num s) {
  const remainder_part *self = data;
  const num value = less_poles(self, s);
  if (n_im(self->at->z) == 0) return value;
  const num mirror = conjugate_of(less_poles(self, n_exact(conjugate_of(s))));
  return self->imaginary ? n_mul(n_sub(value, mirror), n_complex(0, -0.5))
                         : n_scale2(n_add(value, mirror), 0.5);
}

static num by_contour(method *self, argument *at) {
  if (!self->contour) self->contour = hyperbola_new(self->context, 0, sector);
  at->count = 0;
  if (at->log_radius > -5 && at->log_radius < 700)
    find_poles(self, at, M_PI - 0.95 * sector); /* else they are enclosed, or lost */
  num total = sum_of_poles(at);
  ls_context *local = ls_child(self->context);
  for (int part = 0; part < 1 + (n_im(at->z) != 0); part++) {
    const remainder_part rest = {self, at, part == 1};
    exponential_sum *sum = sum_new(local, n_real(0), self->contour->count);
    hyperbola_invert(local, self->contour, (transform){remainder_at, &rest, NULL}, 1, n_real(0),
                     sum);
    total = n_mul_add(sum_at(sum, n_real(1)).value, n_complex(1 - part, part), total);
  }
  ls_discard(self->context, local);
  return total;
}

static num more_accurate(num a, num b) { return b.error < a.error || !isfinite(a.error) ? b : a; }

static num best_value(method *self, argument *at, double tolerance) {
  const double log_modulus = at->log_radius * self->alpha;
  const size_t ascending = at->log_radius < log(fmax(2 * fabs(self->beta), nats()))
                               ? length_of(self, 0, log_modulus)
                               : 0;
  num best = ascending ? by_series(self, 0, at->z, ascending) : n_widen(n_real(0), INFINITY);
  if (n_within(best, tolerance) || self->alpha > MAX_POLES - 4) return best;
  const size_t descending = at->log_radius > log(nats()) ? length_of(self, 1, log_modulus) : 0;
  if (descending) best = more_accurate(best, asymptotic(self, at, descending));
  return n_within(best, tolerance) || best.error < 1e-320L
             ? best
             : more_accurate(best, by_contour(self, at));
}

/* Whether the leading pole is far beyond the range of doubles. */
static bool overflows(const method *self, double complex z, double log_radius) {
  const double angle = fabs(carg(z)) / self->alpha,
               growth = exp(fmin(log_radius, 700)) * cos(angle);
  return angle < M_PI_2 - 1e-9 && growth > 2 * fabs(self->beta) &&
         growth + (1 - self->beta) * fmin(log_radius, 700) - log(self->alpha) > 730;
}

/* With the signs that the phase of that pole's residue gives. */
static ls_complex_estimate infinity_at(const method *self, double complex z, double log_radius) {
  const double angle = carg(z) / self->alpha, radius = angle == 0 ? 0 : exp(log_radius);
  const double phase = radius * sin(angle) + (1 - self->beta) * angle;
  const double imaginary = cimag(z) == 0 ? 0 : copysign(INFINITY, sin(phase));
  return (ls_complex_estimate){__builtin_complex(copysign((double)INFINITY, cos(phase)), imaginary),
                               radius < 1e10 ? 0 : INFINITY};
}

static ls_complex_estimate rounded(num value, bool is_real) {
  const double complex result = is_real ? n_re(value) : n_rounded_complex(value);
  const bool out_of_range = value.size + value.error < 1e-320L ||
                            (value.size - value.error > DBL_MAX && isfinite(value.size));
  const bool trusted =
      precision_bits() > DBL_MANT_DIG || (value.size > 1e-290 && value.size < 1e300);
  const double error = !trusted ? INFINITY
                       : out_of_range || value.error == 0
                           ? 0
                           : (double)(value.error / value.size) + DBL_EPSILON;
  return (ls_complex_estimate){result, isnan(error) ? INFINITY : error};
}

void LS_GENERIC(mittag_leffler_pass)(ls_context *context, ls_mittag_leffler_settings settings,
                                     int bits, const double complex *z, size_t n,
                                     ls_complex_estimate *out) {
  enum { FRESH_EVERY = 256 }; /* a contour's terms stay in the workspace */
  ls_context *local = ls_child(context);
  method self = {NULL, settings.alpha, settings.beta, .contour = NULL};
  for (size_t i = 0, used = 0; i < n; i++) {
    if (out[i].error <= settings.tolerance) continue;
    if (used++ % FRESH_EVERY == 0) {
      ls_release(local);
      workspace_use(workspace_new(local, bits));
      self = (method){local, settings.alpha, settings.beta, .contour = NULL};
    }
    if (bits > DBL_MANT_DIG || used % FRESH_EVERY == 0) ls_poll(context);
    scratch_release(0);
    argument at = {n_complex(creal(z[i]), cimag(z[i]) + 0.0), log(cabs(z[i])) / settings.alpha,
                   .count = 0};
    const ls_complex_estimate found =
        z[i] == 0 ? rounded(coefficient(&self, 0, 0), true)
        : overflows(&self, z[i], at.log_radius)
            ? infinity_at(&self, z[i], at.log_radius)
            : rounded(best_value(&self, &at, settings.tolerance), cimag(z[i]) == 0);
    if (!(found.error > out[i].error)) out[i] = found;
  }
  ls_discard(context, local);
}

#ifndef LS_MULTI
void ls_mittag_leffler(ls_context *context, ls_mittag_leffler_settings settings,
                       const double complex *z, size_t n, ls_complex_estimate *out) {
  for (size_t i = 0; i < n; i++) out[i] = (ls_complex_estimate){NAN, INFINITY};
  ls_mittag_leffler_pass_double(context, settings, DBL_MANT_DIG, z, n, out);
  for (int bits = 120; bits <= 960; bits *= 2)
    ls_mittag_leffler_pass_multi(context, settings, bits, z, n, out);
}
#endif
