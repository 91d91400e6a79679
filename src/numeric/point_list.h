/* Lists of points on the positive axis. */
#ifndef LS_POINT_LIST_H
#define LS_POINT_LIST_H

#include "numeric/growable.h"
#include "numeric/types.h"

typedef LS_GROWABLE(double) ls_point_list;

/* Appends each point plus `shift`. */
void ls_append_points(ls_context *context, ls_point_list *list, ls_points points, double shift);

/* Sorts in place and drops repeats, and whatever is not positive and finite. */
ls_points ls_sorted_points(ls_context *context, double *at, size_t count);

#endif
