/* A model is a tree of nodes. A claim law is a jump component of mass one, a mixture or a sum has
 * components as its parts, and a whole process is one more kind of node. */
#ifndef LS_NODE_H
#define LS_NODE_H

#include "numeric/context.h"
#include "numeric/types.h"

enum { LS_MAX_FIELDS = 6, LS_MAX_DEPTH = 50, LS_MAX_NODES = 100000, LS_MAX_PHASES = 500 };

/* What the selector knows of a node. Nothing above src/model/ looks at a family's name. */
typedef struct {
  bool completely_monotone; /* the Levy density is; then psi - q has only real zeros */
  bool rational;            /* `poles` lists every singularity */
  bool meromorphic;         /* completely monotone, with only poles */
  bool has_jumps, gaussian;
  bool finite_activity, bounded_variation; /* of the jumps alone */
  double moments;                          /* the jumps have the moments of order below this one */
  double edge;        /* the rightmost singularity of the exponent; -Inf if there is none */
  bool edge_diverges; /* the exponent is infinite there */
  double reach;       /* beyond this modulus, what is not completely monotone is negligible */
  double uncertainty; /* relative error of the stored coefficients */
  double tolerance;   /* the default, where 1e-12 is out of reach; else 0 */
  double resolution;  /* the stored coefficients describe no distance below this one */
  int pole_count;
  ls_pole *poles;
} ls_traits;

typedef struct {
  const double *values; /* real and imaginary parts alternate in a complex field */
  const char **digits;  /* the same numbers in full, as text, or NULL if they are doubles */
  int length;
} ls_values;

typedef enum { LS_SCALAR, LS_VECTOR, LS_COMPLEX_VECTOR } ls_shape;

/* A named parameter, whose values lie in [lower, upper]. */
typedef struct {
  const char *name;
  ls_shape shape;
  double lower, upper;
} ls_field;

typedef enum { LS_NOTHING, LS_CLAIMS, LS_JUMPS, LS_PROCESS } ls_role;

typedef struct ls_node ls_node;

typedef struct {
  const char *name;
  ls_role role, role_of_parts;
  ls_field fields[LS_MAX_FIELDS];
  /* Corrects node->traits, which arrive as the traits of the sum of the parts. Returns false if
   * the parameters do not fit together. */
  bool (*describe)(ls_context *context, ls_node *node);
  struct {
    const struct ls_formulas_double *in_double;
    const struct ls_formulas_multi *in_multi;
  } formulas;
} ls_family;

struct ls_node {
  const ls_family *family;
  ls_values field[LS_MAX_FIELDS];
  int part_count;
  ls_node *parts;
  ls_traits traits;
};

const ls_family *ls_find_family(const char *name);

/* Checks the parameters and sets the traits, once the parts are done. False if invalid. */
bool ls_finish_node(ls_context *context, ls_node *node);

/* Merges poles into the traits. Orders at one place add up, or else the largest holds. */
void ls_add_poles(ls_context *context, ls_traits *traits, const ls_pole *poles, int count,
                  bool orders_add);

/* Records a singularity at -rate. */
void ls_add_edge(ls_traits *traits, double rate, bool diverges);

static inline double ls_scalar(const ls_node *node, int field) {
  return node->field[field].values[0];
}

#endif
