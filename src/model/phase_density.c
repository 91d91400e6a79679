/* With P = 1 + T / rate, exp(T y) is a Poisson mixture of the powers of P. y is a sum of powers of
 * two times a short step, so only non-negative numbers are added, and a tiny density keeps its
 * relative accuracy. GSL's matrix exponential does not. */
#include "model/phase_density.h"

enum { MAX_SQUARINGS = 100, SERIES_TERMS = 24 };

typedef struct {
  ls_context *context;
  size_t n, series_terms;
  double rate;
  const double *prob;
  long double *jump;                  /* P, by rows */
  long double *exits;                 /* P^k t, for each k of the series */
  long double *powers[MAX_SQUARINGS]; /* exp(T 2^k / rate); made when first needed */
  long double *vectors;
} chain;

/* out = left right, where `left` is n by n and `right` has `columns` columns. */
static void multiply(const chain *self, const long double *left, const long double *right,
                     size_t columns, long double *out) {
  memset(out, 0, self->n * columns * sizeof *out);
  for (size_t i = 0; i < self->n; i++) {
    if (columns > 64) ls_poll(self->context);
    for (size_t k = 0; k < self->n; k++) {
      const long double factor = left[i * self->n + k];
      for (size_t j = 0; factor != 0 && j < columns; j++)
        out[i * columns + j] += factor * right[k * columns + j];
    }
  }
}

static const long double *power_of(chain *self, int bit) {
  if (self->powers[bit]) return self->powers[bit];
  const size_t n = self->n;
  long double *made = ls_alloc(self->context, n * n, sizeof *made);
  if (bit > 0) {
    multiply(self, power_of(self, bit - 1), power_of(self, bit - 1), n, made);
    return self->powers[bit] = made;
  }
  long double *product = ls_alloc(self->context, n * n, sizeof *product);
  for (size_t k = self->series_terms; k > 0; k--) { /* Horner's rule for exp(P) / e */
    multiply(self, self->jump, made, n, product);
    for (size_t i = 0; i < n * n; i++)
      made[i] = product[i] / (long double)k + (i % (n + 1) == 0 ? expl(-1) : 0);
  }
  return self->powers[0] = made;
}

static ls_estimate density_at(const ls_jump_density *density, double y) {
  chain *self = density->state;
  const size_t n = self->n;
  const double steps = y * self->rate;
  if (!(steps < ldexp(1, MAX_SQUARINGS))) return (ls_estimate){0, 0};
  long double *vector = memset(self->vectors, 0, n * sizeof *vector), *spare = vector + n;
  double whole = floor(steps);
  long double chance = expl(whole - steps), value = 0;
  for (size_t k = 0; k < self->series_terms; chance *= (steps - whole) / (long double)++k) {
    for (size_t i = 0; i < n; i++) vector[i] += chance * self->exits[k * n + i];
  }
  for (int bit = 0; whole > 0; bit++) {
    if (fmod(whole, 2) == 1) {
      multiply(self, power_of(self, bit), vector, 1, spare);
      memcpy(vector, spare, n * sizeof *vector);
    }
    whole = floor(whole / 2);
  }
  for (size_t i = 0; i < n; i++) value += self->prob[i] * vector[i];
  value = value > 0 ? expl(logl(value) - (long double)density->placement.tilt * y) : 0;
  const double slope = (double)n + y * -density->source->node->traits.edge;
  return (ls_estimate){(double)value,
                       (double)(value * (DBL_EPSILON * (4 + slope) + 4 * LDBL_EPSILON * steps))};
}

/* The number of moves that the farthest state needs to leave. */
static size_t longest_way_out(const chain *self) {
  size_t k = 0;
  for (size_t i = 0; i < self->n; i++) {
    while (k < self->n && self->exits[k * self->n + i] == 0) k++;
  }
  return k;
}

void ls_add_phase_density(ls_jump_list *list, const term *source, ls_placement placement, int order,
                          const double *prob, const double *rates) {
  const size_t n = (size_t)order;
  double fastest = 0;
  for (size_t i = 0; i < n; i++) fastest = fmax(fastest, -rates[i * n + i]);
  chain *self = ls_alloc(list->context, 1, sizeof *self);
  *self = (chain){list->context,
                  n,
                  n + SERIES_TERMS,
                  ldexp(4, ilogb(fastest)),
                  prob,
                  ls_alloc(list->context, n * n, sizeof(long double)),
                  ls_alloc(list->context, n * (n + SERIES_TERMS), sizeof(long double)),
                  {NULL},
                  ls_alloc(list->context, 2 * n, sizeof(long double))};
  for (size_t i = 0; i < n; i++) {
    for (size_t j = 0; j < n; j++) {
      self->jump[i * n + j] = (long double)rates[j * n + i] / self->rate + (i == j);
      self->exits[i] -= rates[j * n + i];
    }
    if (self->exits[i] < 1e-14 * -rates[i * n + i]) self->exits[i] = 0;
  }
  for (size_t k = 1; k < self->series_terms; k++)
    multiply(self, self->jump, self->exits + (k - 1) * n, 1, self->exits + k * n);
  self->series_terms = longest_way_out(self) + SERIES_TERMS;
  const double slowest = -source->node->traits.edge;
  ls_add_density(list, source, placement, density_at, 1 / fastest,
                 fmax(1 / slowest, -n_re(source->mean)))
      ->state = self;
}
