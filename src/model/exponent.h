/* The Laplace exponent of a whole model. */
#ifndef LS_EXPONENT_H
#define LS_EXPONENT_H

#include "model/model.h"
#include "model/term.h"

#define exponent_bind LS_GENERIC(exponent_bind)
#define exponent_at LS_GENERIC(exponent_at)
#define exponent_without_line LS_GENERIC(exponent_without_line)

/* The model's root in the current workspace. */
const term *exponent_bind(ls_context *context, const ls_model *model);

/* psi(z) and its first `order` derivatives, by the form that cancels less. */
jet exponent_at(const term *process, num z, int order);

/* The Gaussian term plus one form of the jumps; psi(z) - psi'(0) z for FORM_CENTRED. */
jet exponent_without_line(const term *process, num z, term_form form, int order);

#endif
