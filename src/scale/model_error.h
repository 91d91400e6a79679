/* The error that comes from the model's own stored numbers, which no method can see. */
#ifndef LS_MODEL_ERROR_H
#define LS_MODEL_ERROR_H

#include "scale/point.h"

/* On the scale of point->value. `early_size` is the size of the function near a typical jump; it is
 * used only if the model has noise and the function may decay. */
double ls_model_error(const ls_task *task, const ls_point *point, double x, double early_size);

#endif
