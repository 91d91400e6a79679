/* The route for models that allow no bent contour: a low-pass rule on a vertical line, repaired
 * near the kinks. The cutoff doubles until the value settles. Each octave of x has its own rule. */
#ifndef LS_LINE_H
#define LS_LINE_H

#include "scale/plan.h"

#define line_new LS_GENERIC(line_new)
#define line_is_smooth LS_GENERIC(line_is_smooth)
#define line_at LS_GENERIC(line_at)
#define line LS_GENERIC(line)

typedef struct line line;

/* `smooth` is the problem of the process without its kinks. */
line *line_new(planner *poles, const problem *smooth, const kink_list *kinks);

/* Whether all ringing has died out by the start of the wide band of x. The transform is then
 * analytic, off the real axis, as far left as that band's contour goes. */
bool line_is_smooth(line *self, double x);

/* For finite x > 0. `tolerance` is relative, or absolute on the log scale. `limited` is set if
 * the error is that of the cutoff, which a higher precision would not lower. */
scaled line_at(line *self, double x, magnitude tolerance, bool *limited);

#endif
