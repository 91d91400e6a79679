/* Compiled for both precisions. */
#include "numeric/cauchy_sum.h"

#ifndef LS_MULTI
static const double margin = 3;
enum { MOMENTS = 28, FAR = 4 };

struct cauchy_sum {
  size_t count; /* with the conjugates */
  double *node_re, *node_im, *weight_re[2], *weight_im[2];
  double unit[2]; /* of each column of weights; it keeps the squares below in range */
  double *variance, *square, total_variance; /* of the weights: the larger of the two columns */
  double node_error;                         /* relative */
  double radius, moments[2][MOMENTS];        /* the nodes are stored over the radius */
};

static double *column(ls_context *context, size_t count) {
  return ls_alloc(context, count, sizeof(double));
}

cauchy_sum *cauchy_new(ls_context *context, const cauchy_term *terms, size_t half) {
  const size_t count = 2 * half;
  cauchy_sum *self = ls_alloc(context, 1, sizeof *self);
  *self = (cauchy_sum){count,
                       column(context, count),
                       column(context, count),
                       {column(context, count), column(context, count)},
                       {column(context, count), column(context, count)},
                       {0, 0},
                       column(context, count),
                       column(context, count),
                       .radius = 0};
  for (size_t k = 0; k < half; k++) self->radius = fmax(self->radius, terms[k].node.size);
  for (int c = 0; c < 2; c++) self->unit[c] = terms->weight[c].size;
  for (size_t k = 0; k < count; k++) {
    const cauchy_term *term = &terms[k / 2];
    const double sign = k % 2 ? -1 : 1;
    self->node_re[k] = n_re(term->node) / self->radius;
    self->node_im[k] = sign * n_im(term->node) / self->radius;
    for (int c = 0; c < 2; c++) {
      const num weight = term->weight[c];
      self->weight_re[c][k] = n_re(weight);
      self->weight_im[c][k] = sign * n_im(weight);
      self->variance[k] = fmax(
          self->variance[k], pow((weight.error + 4 * roundoff() * weight.size) / self->unit[c], 2));
      self->square[k] = fmax(self->square[k], pow(weight.size / self->unit[c], 2));

      double complex power = n_rounded_complex(weight);
      for (int m = 0; sign > 0 && m < MOMENTS;
           m++, power *= n_rounded_complex(term->node) / self->radius)
        self->moments[c][m] += 2 * creal(power);
    }
    self->total_variance += self->variance[k];
    self->node_error = fmax(self->node_error, term->node.error / term->node.size);
  }
  return self;
}

bool cauchy_is_far(const cauchy_sum *self, num z) { return z.size > FAR * self->radius; }

static void from_moments(const cauchy_sum *self, num z, num out[2]) {
  const num ratio = n_div(n_real(self->radius), z);
  for (int c = 0; c < 2; c++) {
    num sum = n_real(0);
    for (int m = MOMENTS - 1; m >= 0; m--) sum = n_shift(n_mul(sum, ratio), self->moments[c][m]);
    out[c] = n_div(n_widen(sum, margin * self->unit[c] * sqrt(self->total_variance)), z);
  }
}

void cauchy_at(const cauchy_sum *self, num z, num out[2]) {
  if (cauchy_is_far(self, z)) {
    from_moments(self, z, out);
    return;
  }
  const double x = n_re(z) / self->radius, y = n_im(z) / self->radius;
  const double doubt =
      pow((z.error + (2 * roundoff() + self->node_error) * z.size) / self->radius, 2);
  double re0 = 0, im0 = 0, re1 = 0, im1 = 0, variance = 0;
#ifdef _OPENMP
#pragma omp simd reduction(+ : re0, im0, re1, im1, variance)
#endif
  for (size_t k = 0; k < self->count; k++) {
    const double dx = x - self->node_re[k], dy = y - self->node_im[k],
                 inverse = 1 / (dx * dx + dy * dy);
    const double a = dx * inverse, b = dy * inverse;
    re0 += self->weight_re[0][k] * a + self->weight_im[0][k] * b;
    im0 += self->weight_im[0][k] * a - self->weight_re[0][k] * b;
    re1 += self->weight_re[1][k] * a + self->weight_im[1][k] * b;
    im1 += self->weight_im[1][k] * a - self->weight_re[1][k] * b;
    variance += (self->variance[k] + self->square[k] * doubt * inverse) * inverse;
  }
  const double error = margin * sqrt(variance);
  out[0] = n_over(n_widen(n_complex(re0, im0), error * self->unit[0]), self->radius);
  out[1] = n_over(n_widen(n_complex(re1, im1), error * self->unit[1]), self->radius);
}
#else
struct cauchy_sum {
  const cauchy_term *terms;
  size_t count;
};

cauchy_sum *cauchy_new(ls_context *context, const cauchy_term *terms, size_t count) {
  cauchy_sum *self = ls_alloc(context, 1, sizeof *self);
  *self = (cauchy_sum){terms, count};
  return self;
}

bool cauchy_is_far(const cauchy_sum *self, num z) {
  (void)self, (void)z;
  return false;
}

/* With its conjugate, w / (z - q) is 2 (Re w (z - Re q) - Im w Im q) / ((z - Re q)^2 + Im q^2). */
void cauchy_at(const cauchy_sum *self, num z, num out[2]) {
  out[0] = n_real(0);
  out[1] = n_real(0);
  const size_t mark = scratch_mark();
  for (const cauchy_term *term = self->terms; term < self->terms + self->count; term++) {
    const num offset = n_sub(z, n_real_part(term->node)), height = n_imaginary_part(term->node);
    const num inverse = n_div(n_real(2), n_mul_add(offset, offset, n_square(height)));
    for (int c = 0; c < 2; c++) {
      const num top = n_sub(n_mul(offset, n_real_part(term->weight[c])),
                            n_mul(height, n_imaginary_part(term->weight[c])));
      n_accumulate(&out[c], n_mul(top, inverse));
    }
    scratch_release(mark);
  }
}
#endif
