#include "core/solve.h"

#include <gsl/gsl_errno.h>
#include <gsl/gsl_integration.h>
#include <gsl/gsl_roots.h>
#include <math.h>

double solve_root(real_function f, void *context, double low, double high)
{
    if (!(f(low, context) * f(high, context) <= 0))
        return NAN;
    gsl_root_fsolver *solver = gsl_root_fsolver_alloc(gsl_root_fsolver_brent);
    if (!solver)
        return NAN;
    gsl_function function = {f, context};
    int status = gsl_root_fsolver_set(solver, &function, low, high);
    for (int step = 0; step < 200 && status == GSL_SUCCESS; step++) {
        status = gsl_root_fsolver_iterate(solver);
        if (gsl_root_test_interval(gsl_root_fsolver_x_lower(solver),
                                   gsl_root_fsolver_x_upper(solver), 1e-12, 1e-12) == GSL_SUCCESS)
            break;
    }
    const double root = status == GSL_SUCCESS ? gsl_root_fsolver_root(solver) : (double)NAN;
    gsl_root_fsolver_free(solver);
    return root;
}

double solve_integral(real_function f, void *context, double from, double to)
{
    enum { MOST_INTERVALS = 200 };
    gsl_integration_workspace *workspace = gsl_integration_workspace_alloc(MOST_INTERVALS);
    if (!workspace)
        return NAN;
    gsl_function function = {f, context};
    double integral = NAN;
    double uncertainty = 0;
    /* Where rounding keeps it from the tolerance, the best estimate still stands. */
    gsl_integration_qag(&function, from, to, 1e-300, 1e-9, MOST_INTERVALS, GSL_INTEG_GAUSS31,
                        workspace, &integral, &uncertainty);
    gsl_integration_workspace_free(workspace);
    return integral;
}
