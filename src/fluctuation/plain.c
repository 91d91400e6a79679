/* One source by itself, for a rate that may be negative or complex. y is its source_kind.
 * Compiled for both precisions. */
#include "fluctuation/identity.h"

static wide plain(sources *from, const ls_place *at) {
  return source_at(from, (source_kind)at->y, n_real(at->x));
}

DEFINE_IDENTITY(plain, INFINITY);
