/* The selector for models that allow no bent contour: the delay sum where it is short and accurate,
 * and the vertical line otherwise. */
#ifndef LS_VERTICAL_H
#define LS_VERTICAL_H

#include "scale/delay_sum.h"
#include "scale/line.h"

#define vertical_new LS_GENERIC(vertical_new)
#define vertical_is_needed LS_GENERIC(vertical_is_needed)
#define vertical_at LS_GENERIC(vertical_at)

typedef struct {
  planner *planner;
  problem smooth; /* of the process without its kinks */
  kink_list kinks;
  delay_sum *delays;
  line *line;
} vertical;

typedef struct {
  scaled f;
  ls_route route;
  bool limited; /* a higher precision would not lower the error */
} vertical_value;

vertical *vertical_new(planner *poles);

/* False where x is so far out that a bent contour serves after all. */
bool vertical_is_needed(vertical *self, double x);

/* For finite x > 0 at which it is needed. */
vertical_value vertical_at(vertical *self, double x, magnitude tolerance);

#endif
