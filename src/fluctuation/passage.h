/* The first passage below 0, at the time tau. Each of these is a difference of scale functions in
 * which the growth cancels, and has a transform of its own. */
#ifndef LS_PASSAGE_H
#define LS_PASSAGE_H

#include "scale/task.h"

/* E exp(-q tau + theta X_tau) on the event of ruin. */
extern const ls_quantity ls_passage;

/* W' - Phi(q) W: the density of the discounted number of new minima at the depth x. */
extern const ls_quantity ls_minima_density;

/* E exp(-q tau) |X_tau| on the event of ruin. */
extern const ls_quantity ls_deficit;

#endif
