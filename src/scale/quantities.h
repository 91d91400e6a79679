#ifndef LS_QUANTITIES_H
#define LS_QUANTITIES_H

#include "scale/task.h"

/* W, its first two derivatives and its integral; Z; the potential density. */
extern const ls_quantity ls_w, ls_w_slope, ls_w_curvature, ls_w_integral, ls_z, ls_potential;

/* Formulas alone: derivative number theta of psi, or of a subordinator's phi, at x; Phi(q); zeta.
 */
extern const ls_quantity ls_exponent, ls_bernstein, ls_right_inverse, ls_decay_rate;

#endif
