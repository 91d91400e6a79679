/* The selector at one precision: it turns a band of x into a sum of exponentials, by residues or
 * by the contour. Bands are fixed, so a value does not depend on the other points asked for. */
#ifndef LS_SOLVER_H
#define LS_SOLVER_H

#include "invert/hyperbola.h"
#include "scale/band.h"
#include "scale/residue_sum.h"
#include "scale/vertical.h"

#define solver_new LS_GENERIC(solver_new)
#define solver_band LS_GENERIC(solver_band)

typedef struct {
  const exponential_sum *sum;
  ls_band rounded;
} solved_band;

typedef struct {
  problem *problem;
  planner *planner;
  residues residues;
  const hyperbola *contours[2]; /* for narrow and wide bands */
  ls_band_cache *bands;
  vertical *vertical; /* in place of the bands, if the model allows no bent contour */
} solver;

solver *solver_new(ls_context *context, ls_task *task, int bits);

/* The band of x > 0, which is LS_NARROW_BAND or LS_WIDE_BAND octaves wide. */
const solved_band *solver_band(solver *self, double x, int octaves);

#endif
