/* Compiled for both precisions. */
#include "model/term.h"

void term_bind(ls_context *context, const ls_node *node, term *self) {
  term *parts = ls_alloc(context, (size_t)node->part_count, sizeof *parts);
  for (int i = 0; i < node->part_count; i++) term_bind(context, &node->parts[i], &parts[i]);
  const size_t mark = scratch_mark();
  const num zero = n_real(0);
  *self = (term){node, LS_PICK(node->family->formulas), parts, NULL, zero, zero, zero, zero, zero};
  self->formulas->prepare(context, self);
  self->gaussian = n_keep(self->gaussian);
  self->drift = n_keep(self->drift);
  self->mean = n_keep(self->mean);
  self->mass = n_keep(self->mass);
  self->density_at_zero = n_keep(self->density_at_zero);
  scratch_release(mark);
}

jet term_convert(const term *self, jet value, num z, term_form from, term_form to, int order) {
  if ((from == FORM_CENTRED) != (to == FORM_CENTRED)) {
    const num slope = n_sub(self->mean, self->drift); /* PLAIN - CENTRED = slope z */
    value = jet_add_linear(value, to == FORM_CENTRED ? n_neg(slope) : slope, z, order);
  }
  if (to == FORM_TRANSFORM) value.d[0] = n_add(value.d[0], self->mass);
  return value;
}

jet term_weighted_sum(const term *self, const num *weights, num z, term_form form, int order) {
  jet sum = jet_variable();
  const size_t mark = scratch_mark();
  for (int i = 0; i < self->node->part_count; i++) {
    const jet part = term_at(&self->parts[i], z, form, order);
    jet_accumulate(&sum, weights ? jet_times(part, weights[i], order) : part, order);
    scratch_release(mark);
  }
  return sum;
}

void term_add_constants(term *self, const num *weights) {
  for (int i = 0; i < self->node->part_count; i++) {
    const term *part = &self->parts[i];
    const num weight = weights ? weights[i] : n_real(1);
    self->drift = n_mul_add(weight, part->drift, self->drift);
    self->mean = n_mul_add(weight, part->mean, self->mean);
    self->mass = n_mul_add(weight, part->mass, self->mass);
    if (isinf(part->density_at_zero.size)) {
      self->density_at_zero = part->density_at_zero;
    } else if (isfinite(self->density_at_zero.size)) {
      self->density_at_zero = n_mul_add(weight, part->density_at_zero, self->density_at_zero);
    }
  }
}
