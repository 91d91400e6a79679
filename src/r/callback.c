#include "r/callback.h"

#include <string.h>

/* R checks the function's result, and gives one value of the argument's type for each point. */
static SEXP call_exponent(SEXP node, SEXP z, int bits) {
  SEXP precision = PROTECT(Rf_ScalarInteger(bits));
  SEXP result = ls_call_package(Rf_lang4(Rf_install("call_exponent"), node, z, precision));
  UNPROTECT(1);
  return result;
}

static void in_doubles(void *data, const double complex *z, size_t n, double complex *out) {
  SEXP points = PROTECT(Rf_allocVector(CPLXSXP, (R_xlen_t)n));
  memcpy(COMPLEX(points), z, n * sizeof *z);
  memcpy(out, COMPLEX(call_exponent(data, points, 0)), n * sizeof *out);
  UNPROTECT(1);
}

static void in_text(void *data, const char **z, size_t n, int bits, const char **out,
                    ls_context *owner) {
  SEXP points = PROTECT(Rf_allocVector(STRSXP, (R_xlen_t)n));
  for (size_t k = 0; k < n; k++) SET_STRING_ELT(points, (R_xlen_t)k, Rf_mkChar(z[k]));
  SEXP values = PROTECT(call_exponent(data, points, bits));
  for (size_t k = 0; k < n; k++) out[k] = ls_copy_string(owner, STRING_ELT(values, (R_xlen_t)k));
  UNPROTECT(2);
}

ls_callback ls_exponent_callback(SEXP node) { return (ls_callback){in_doubles, in_text, node}; }
