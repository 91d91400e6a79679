#ifndef LS_CALLBACK_H
#define LS_CALLBACK_H

#include "r/session.h"

/* Calls the exponent of `node`, an R list that the caller keeps alive, through call_exponent(). */
ls_callback ls_exponent_callback(SEXP node);

#endif
