#define LS_MULTI
#include "invert/precise_sum.h"

typedef struct {
  mpfr_t exponent, modulus, sine, cosine;
} registers;

/* Adds the term's real part, of which only `bits` bits count. */
static void add_term(mpfr_ptr total, const exponential_term *term, mpfr_srcptr x, int bits,
                     registers *r) {
  mpfr_set_prec(r->modulus, bits);
  mpfr_set_prec(r->sine, bits);
  mpfr_set_prec(r->cosine, bits);
  mpfr_mul(r->exponent, term->rate.value->re, x, MPFR_RNDN);
  mpfr_exp(r->modulus, r->exponent, MPFR_RNDN);
  mpfr_mul(r->exponent, term->rate.value->im, x, MPFR_RNDN);
  mpfr_sin_cos(r->sine, r->cosine, r->exponent, MPFR_RNDN);
  mpfr_fmms(r->exponent, term->weight.value->re, r->cosine, term->weight.value->im, r->sine,
            MPFR_RNDN);
  for (int k = 0; k < term->power; k++) mpfr_mul(r->exponent, r->exponent, x, MPFR_RNDN);
  mpfr_fma(total, r->exponent, r->modulus, total, MPFR_RNDN);
}

/* A small term gets only the bits that show against the error so far. */
static void run_sum(ls_sum_job *job, registers *r) {
  const num x = job->x;
  const int bits = (int)mpfr_get_prec(r->exponent);
  const magnitude rounding = power_of_two(-bits);
  const double at = n_re(x);
  magnitude error = 0;
  mpc_set_ui(job->value.value, 0, MPC_RNDNN);
  for (const exponential_term *term = job->sum->terms; term < job->sum->terms + job->sum->count;
       term++) {
    const double halvings = fmax(-16000, fmin(16000, n_re(term->rate) * at * M_LOG2E));
    magnitude factor = power_of_two((int)floor(halvings)) * exp2(halvings - floor(halvings));
    for (int k = 0; k < term->power; k++) factor *= x.size;
    const magnitude size = factor * term->weight.size, inherited = factor * term->weight.error;
    if (size + inherited < error / 512) {
      error += 2 * (size + inherited);
      continue;
    }
    const int shown =
        error > 0 && size > 0 && isfinite(size + error) ? ilogbl(size) - ilogbl(error) + 14 : bits;
    const int used = shown < 24 ? 24 : shown < bits ? shown : bits;
    add_term(job->value.value->re, term, x.value->re, used, r);
    const magnitude from_exponent =
        term->rate.error * x.size + term->rate.size * (x.error + rounding * x.size);
    const magnitude from_power = term->power ? term->power * (rounding + x.error / x.size) : 0;
    error += inherited + size * (from_exponent + from_power + 3 * power_of_two(-used)) +
             rounding * raw_abs(job->value.value);
  }
  job->value.size = raw_abs(job->value.value);
  job->value.error = error * job->sum->coherence;
}

static void run_job(ls_sum_job *job) {
  if (!job->sum) return;
  registers r;
  mpfr_inits2(mpfr_get_prec(job->value.value->re), r.exponent, r.modulus, r.sine, r.cosine,
              (mpfr_ptr)NULL);
  run_sum(job, &r);
  mpfr_clears(r.exponent, r.modulus, r.sine, r.cosine, (mpfr_ptr)NULL);
}

void ls_run_sums(ls_sum_job *jobs, int count, int threads) {
  if (threads < 2 || count < 2 || !mpfr_buildopt_tls_p()) {
    for (int i = 0; i < count; i++) run_job(&jobs[i]);
    return;
  }
  const mpfr_exp_t least = mpfr_get_emin(), most = mpfr_get_emax();
#ifdef _OPENMP
#pragma omp parallel num_threads(threads)
#endif
  { /* each thread has its own range of exponents and its own caches */
    const mpfr_exp_t own_least = mpfr_get_emin(), own_most = mpfr_get_emax();
    mpfr_set_emin(least);
    mpfr_set_emax(most);
#ifdef _OPENMP
#pragma omp for schedule(dynamic)
#endif
    for (int i = 0; i < count; i++) run_job(&jobs[i]);
    mpfr_free_cache2(MPFR_FREE_LOCAL_CACHE);
    mpfr_set_emin(own_least);
    mpfr_set_emax(own_most);
  }
}

scaled sum_at(const exponential_sum *sum, num x) {
  ls_sum_job job = {sum, x, n_real(0)};
  run_job(&job);
  return (scaled){job.value, sum->rate};
}
