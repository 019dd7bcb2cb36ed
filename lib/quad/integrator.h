/* The methods of integration. */
#ifndef RJ_QUAD_INTEGRATOR_H
#define RJ_QUAD_INTEGRATOR_H

#include "base/shared.h"
#include "quad/integral.h"

/*
 * A built-in method keeps integral->value and integral->error up to date as it goes. It passes on
 * the status of rejuv_integral_evaluate(), and leaves the verdict to rejuv_integrator_run().
 */
typedef rejuv_status rj_method(rejuv_integral *integral);

struct rejuv_integrator {
    const char *name;
    size_t max_dimension;
    rj_method *method; /* NULL for a caller's own */

    rj_owners owners;
    rejuv_integrate_fn custom;
    void *user;
    rejuv_release_fn release;
};

/* Static: the library runs them without making a handle. */
extern const rejuv_integrator rj_gauss_kronrod;
extern const rejuv_integrator rj_double_exponential;
extern const rejuv_integrator rj_cubature;

#endif
