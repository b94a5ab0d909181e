/* Root finding and quadrature through GSL, with its workspaces kept out of sight. */
#pragma once

typedef double (*real_function)(double x, void *context);

/* The root between two points at which f has opposite signs; NaN if there is none. */
double solve_root(real_function f, void *context, double low, double high);

/* The integral of a smooth f, to a relative 1e-9; NaN if memory ran out. */
double solve_integral(real_function f, void *context, double from, double to);
