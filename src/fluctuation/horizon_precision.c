/* A value far below its bound needs more nats, and then more bits. */
#include <float.h>

#include "fluctuation/horizon_lines.h"

void ls_invert_twice(ls_context *context, const ls_task *task, ls_horizon_plan plan,
                     ls_horizon_point *points, size_t n) {
  ls_horizon_point *trial = ls_alloc(context, n, sizeof *trial);
  ls_invert_twice_double(context, task, &plan, points, n);
  for (int turn = 0; turn < 6; turn++) {
    size_t count = 0;
    double smallest = 1;
    for (size_t i = 0; i < n; i++) {
      if (!(points[i].rounding / fabs(points[i].found.value) >
            plan.tolerance * (turn ? 0.7 : 0.25)) ||
          isnan(points[i].found.value))
        continue;
      const ls_estimate found = (trial[count++] = points[i]).found;
      smallest =
          fmin(smallest, found.value > 4 * found.error ? found.value : exp(-1.3 * plan.nats));
    }
    const double nats = 4 - log(plan.tolerance * smallest);
    if (count == 0 || (turn > 0 && task->model->traits->doubles_only)) return;
    const bool in_doubles = turn == 0 && (nats < 45 || task->model->traits->doubles_only);
    plan.nats = in_doubles ? fmax(33, fmin(nats, 45))
                           : fmax(nats, plan.bits > DBL_MANT_DIG ? 1.5 * plan.nats : 30);
    plan.bits = in_doubles ? DBL_MANT_DIG : (int)fmax(120, (1.6 * plan.nats + 20) / M_LN2);
    (in_doubles ? ls_invert_twice_double : ls_invert_twice_multi)(context, task, &plan, trial,
                                                                  count);
    if (isnan(trial->found.value)) return;
    for (size_t i = 0, k = 0; i < n && k < count; i++) {
      if (points[i].x != trial[k].x) continue;
      if (trial[k].found.error < points[i].found.error) points[i] = trial[k];
      k++;
    }
  }
}
