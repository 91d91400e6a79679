/* The Levy measure of a model, in doubles: its atoms, and the densities of its components. */
#ifndef LS_JUMP_LIST_H
#define LS_JUMP_LIST_H

#include "model/term.h"
#include "numeric/growable.h"

typedef struct {
  double size, rate;
} ls_atom;

/* How a component enters the whole: its jumps are `weight` times as frequent, and `shift` larger.
 */
typedef struct ls_placement {
  double weight, shift;
} ls_placement;

typedef struct ls_jump_density ls_jump_density;
typedef ls_estimate ls_density_formula(const ls_jump_density *self, double y);

struct ls_jump_density {
  ls_density_formula *at; /* for y > 0; NULL if only the exponent is known */
  const term *source;
  ls_placement placement;
  double low, high; /* the sizes at which it changes its behaviour */
  double start;     /* below this the formula does not hold, and a power law continues it */
  double end;       /* of its support */
  ls_points seams;  /* where the formula changes */
  ls_points kinks;  /* where it is not smooth */
  ls_points peaks;
  void *state;
};

typedef struct ls_jump_list {
  ls_context *context;
  LS_GROWABLE(ls_atom) atoms;
  LS_GROWABLE(ls_jump_density) densities;
} ls_jump_list;

/* Lists the jumps of a node in double precision. */
void ls_list_jumps(ls_jump_list *list, const term *source, ls_placement placement);

/* The `list_jumps` of a weighted sum of the parts. */
void ls_list_parts(ls_jump_list *list, const term *source, ls_placement placement);

/* Adds a density on all positive sizes. The result is valid until the next one is added. */
ls_jump_density *ls_add_density(ls_jump_list *list, const term *source, ls_placement placement,
                                ls_density_formula *at, double low, double high);

/* For a density that has one peak, which may be narrow. */
void ls_set_peak(const ls_jump_list *list, ls_jump_density *density, double peak);

/* factor exp(exponent), with the error that the rounding of the exponent brings. */
static inline ls_estimate ls_density_value(double factor, double exponent) {
  const double value = exponent < -1400 ? 0 : factor * exp(exponent / 2) * exp(exponent / 2);
  return (ls_estimate){value,
                       value == 0 ? 0 : fabs(value) * DBL_EPSILON * (4 + 2 * fabs(exponent))};
}

#endif
