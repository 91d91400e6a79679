/* Compiled for both precisions. */
#include "model/log_trapezoid.h"

#include "model/delay_term.h"

enum { MAX_NODES = 200000, MAX_KEPT_NODES = 4000, MAX_LINES = 64 };

typedef struct {
  jet sum, alternating;
  magnitude total[3], largest[3];
} running_sums;

typedef struct {
  num y, weight;
} line_node;

/* Nodes are numbered outwards from the start, on each side. */
struct node_cache {
  struct node_cache *next;
  log_line line;
  int count[2], capacity[2];
  line_node *nodes[2];
};

static line_node node_at(const term *law, const log_line *line, int k) {
  num s = n_shift(n_scale(n_real(line->step), k), line->start), stretch = n_real(1);
  if (line->bend_from > -INFINITY) {
    const num bend = n_exp(n_neg(n_shift(s, -line->bend_from)));
    s = n_sub(s, bend);
    stretch = n_shift(bend, 1);
  }
  s = n_exact(n_add(s, n_complex(0, -line->turn)));
  return (line_node){n_mul(line->scale, n_exp(s)),
                     n_mul(n_exp(line->log_density(law, s)), stretch)};
}

/* NULL once enough lines are kept. */
static struct node_cache *cache_of(const log_line *line) {
  log_line_cache *cache = line->cache;
  for (struct node_cache *known = cache->lines; known; known = known->next) {
    const log_line *other = &known->line;
    if (other->turn == line->turn && other->step == line->step && other->start == line->start &&
        other->bend_from == line->bend_from)
      return known;
  }
  if (cache->count == MAX_LINES) return NULL;
  struct node_cache *made = ls_alloc(cache->context, 1, sizeof *made);
  *made = (struct node_cache){cache->lines, .line = *line};
  cache->count++;
  return cache->lines = made;
}

static line_node cached_node(const term *law, const log_line *line, struct node_cache *cache,
                             int side, int index) {
  if (cache && index < cache->count[side]) return cache->nodes[side][index];
  const line_node node = node_at(law, line, side ? index + 1 : -index);
  if (!cache || index >= MAX_KEPT_NODES) return node;
  if (index == cache->capacity[side]) {
    line_node *more = ls_alloc(line->cache->context, 2 * (size_t)index + 64, sizeof *more);
    for (int k = 0; k < index; k++) more[k] = cache->nodes[side][k];
    cache->nodes[side] = more;
    cache->capacity[side] = 2 * index + 64;
  }
  cache->nodes[side][index] = (line_node){n_keep(node.y), n_keep(node.weight)};
  cache->count[side]++;
  return node;
}

/* Adds a node; true once its terms are negligible. */
static bool include(running_sums *sums, jet addend, int order, bool odd) {
  bool negligible = true;
  for (int d = 0; d <= order; d++) {
    n_accumulate(&sums->sum.d[d], addend.d[d]);
    n_accumulate(&sums->alternating.d[d], odd ? n_neg(addend.d[d]) : addend.d[d]);
    sums->total[d] += addend.d[d].size;
    sums->largest[d] = larger(sums->largest[d], addend.d[d].size);
    negligible &= !(addend.d[d].size > roundoff() * sums->largest[d] / 64);
  }
  return negligible;
}

jet log_trapezoid(const term *law, const log_line *line, num z, term_form form, int order) {
  running_sums sums = {jet_variable(), jet_variable(), {0}, {0}};
  bool finished = line->step > 0;
  const size_t mark = scratch_mark();
  log_line oriented = *line;
  if (n_im(z) < 0) oriented.turn = -line->turn;
  struct node_cache *cache = cache_of(&oriented);
  for (int side = 0; finished && side < 2; side++) {
    finished = false;
    for (int index = 0; !finished && index < MAX_NODES; index++) {
      if (precision_bits() > DBL_MANT_DIG && index % 256 == 0) ls_poll(line->cache->context);
      const line_node node = cached_node(law, &oriented, cache, side, index);
      const jet addend = jet_times(delay_term(node.y, z, form, order), node.weight, order);
      finished = include(&sums, addend, order, (index + side) % 2);
      scratch_release(mark);
    }
  }
  if (!finished) return (jet){{n_real(NAN), n_real(NAN), n_real(NAN)}};
  /* The rule on every other node has the square root of this one's relative error. The running
   * bound adds a rounding of the whole sum for each node; these are independent. */
  for (int d = 0; d <= order; d++) {
    const magnitude coarse = sums.total[d] > 0 ? sums.alternating.d[d].size / sums.total[d] : 0;
    const magnitude rounding =
        smaller(sums.sum.d[d].error, 16 * roundoff() * sums.total[d] + sums.sum.d[d].error / 8);
    sums.sum.d[d].error = rounding + 64 * coarse * coarse * sums.total[d];
  }
  return jet_times(sums.sum, n_real(line->step), order);
}
