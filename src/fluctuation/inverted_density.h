#ifndef LS_INVERTED_DENSITY_H
#define LS_INVERTED_DENSITY_H

#include "model/jump_list.h"

/* Gives a density that has no formula one, and its scale: the inverse Laplace transform of the
 * exponent. The component must be a process by itself. */
void ls_invert_density(ls_context *context, ls_jump_density *density);

#endif
