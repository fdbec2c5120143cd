/* Qpalm.Fast: a solver for
 *
 *     minimise 1/2 x'Qx + q'x + c   subject to   l <= Ax <= u,   lb <= x <= ub.
 *
 * A bound of magnitude 1e20 or more is infinite. Multipliers satisfy Qx + q + A'y + z = 0.
 *
 * - Functions return QPALM_FAST_OK or an error code. A call that is refused changes nothing.
 * - Every array is copied during the call. Each comes with its length, which is checked.
 * - Every struct starts with `size`, which the caller sets to sizeof the struct. Later versions only append fields, for
 *   which zero means the earlier behaviour, so programs and libraries of different versions work together.
 * - A handle serves one call at a time. Different handles are independent, and cancelling is allowed from any thread.
 * - Updates, solves and reading results allocate no memory.
 *
 * SPDX-License-Identifier: MIT
 */
#ifndef QPALM_FAST_H
#define QPALM_FAST_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct qpalm_fast_solver qpalm_fast_solver;
typedef struct qpalm_fast_batch qpalm_fast_batch;

/* Whether a call was carried out. How a solve ended is in qpalm_fast_result.status. */
typedef int32_t qpalm_fast_error;
enum {
    QPALM_FAST_OK = 0,
    QPALM_FAST_ERROR_ARGUMENT = 1, /* a null pointer, a wrong size or a bad number */
    QPALM_FAST_ERROR_HANDLE = 2,   /* null, destroyed or not a handle of this kind */
    QPALM_FAST_ERROR_BUSY = 3,     /* another call is using the handle */
    QPALM_FAST_ERROR_MEMORY = 4,   /* out of memory, or past max_workspace_bytes */
    QPALM_FAST_ERROR_INTERNAL = 5  /* a fault in the library */
};

typedef int32_t qpalm_fast_status;
enum {
    QPALM_FAST_STATUS_UNSOLVED = 0,
    QPALM_FAST_STATUS_SOLVED = 1,
    QPALM_FAST_STATUS_PRIMAL_INFEASIBLE = 2, /* y and z hold a certificate */
    QPALM_FAST_STATUS_DUAL_INFEASIBLE = 3,   /* x holds an unbounded ray */
    QPALM_FAST_STATUS_NONCONVEX = 4,
    QPALM_FAST_STATUS_CLOSEST_FEASIBLE = 5,
    QPALM_FAST_STATUS_ITERATION_LIMIT = 6, /* this and the rest return the best iterate */
    QPALM_FAST_STATUS_TIME_LIMIT = 7,
    QPALM_FAST_STATUS_CANCELLED = 8,
    QPALM_FAST_STATUS_NUMERICAL_ERROR = 9
};

typedef int32_t qpalm_fast_method;
enum {
    QPALM_FAST_METHOD_AUTO = 0,
    QPALM_FAST_METHOD_SEMISMOOTH = 1,
    QPALM_FAST_METHOD_BARRIER = 2
};

/* The part of Q that is given. */
typedef int32_t qpalm_fast_part;
enum {
    QPALM_FAST_PART_WHOLE = 0,
    QPALM_FAST_PART_UPPER = 1,
    QPALM_FAST_PART_LOWER = 2
};

/* A matrix is given in compressed sparse columns, counted from 0, with the rows of each column ascending. With values
 * alone it is dense, column after column, and with no array at all it is zero. A null bound array means no such bounds. */
typedef struct qpalm_fast_problem {
    size_t size;
    int32_t variable_count;   /* n */
    int32_t constraint_count; /* m */

    const int32_t *quadratic_column_starts; /* Q, n by n: n + 1 positions */
    const int32_t *quadratic_row_indices;
    const double *quadratic_values;
    qpalm_fast_part quadratic_part; /* a dense Q is whole */
    int32_t reserved;               /* zero */
    const double *linear_cost;      /* q: n values, required */
    double constant;                /* c */

    const int32_t *constraint_column_starts; /* A, m by n: n + 1 positions */
    const int32_t *constraint_row_indices;
    const double *constraint_values;
    const double *constraint_lower; /* l: m values */
    const double *constraint_upper; /* u */
    const double *variable_lower;   /* lb: n values */
    const double *variable_upper;   /* ub */

    /* Soft constraints: a violation v costs linear * v + quadratic * v^2 / 2, and an infinite linear penalty keeps a row
     * or a variable's bounds hard. Give both arrays of a pair, or neither to keep all hard. */
    const double *constraint_linear_penalty; /* m values */
    const double *constraint_quadratic_penalty;
    const double *bound_linear_penalty; /* n values */
    const double *bound_quadratic_penalty;
} qpalm_fast_problem;

/* The progress of a solve. The library fills it, `size` too. */
typedef struct qpalm_fast_iteration {
    size_t size;
    int32_t iteration;
    qpalm_fast_method method;
    double objective;
    double primal_residual;
    double dual_residual;
    double duality_gap;
    double elapsed_seconds;
} qpalm_fast_iteration;

/* Runs on the solving thread. It may cancel the solve, and must return: no longjmp and no C++ exception. */
typedef void (*qpalm_fast_observer)(const qpalm_fast_iteration *iteration, void *context);

/* Start from qpalm_fast_default_settings. */
typedef struct qpalm_fast_settings {
    size_t size;
    double absolute_tolerance;
    double relative_tolerance;
    double time_limit_seconds; /* of one solve; infinite for none */
    int64_t max_workspace_bytes;
    int32_t max_iterations;
    qpalm_fast_method method;
    int32_t allow_nonconvex;      /* nonzero: find a local solution when Q is indefinite */
    int32_t closest_feasible;     /* nonzero: answer an infeasible problem with the best point of least violation */
    qpalm_fast_observer observer; /* may be null */
    void *observer_context;
} qpalm_fast_settings;

typedef struct qpalm_fast_result {
    size_t size;
    qpalm_fast_status status;
    int32_t is_local; /* nonzero: Q is indefinite, and a better solution may exist */
    double objective; /* NaN where there is none */
    double primal_residual;
    double dual_residual;
    double duality_gap;
    double solve_seconds;
    int32_t iterations; /* Newton and barrier steps */
    int32_t outer_iterations;
    int32_t newton_steps;
    int32_t barrier_steps;
    int32_t factorizations;
    int32_t factor_updates;
} qpalm_fast_result;

/* ---- Set-up. Null settings mean the defaults. After an error *solver is null. Destroying null does nothing. ---- */

qpalm_fast_error qpalm_fast_default_settings(qpalm_fast_settings *settings);
qpalm_fast_error qpalm_fast_create(const qpalm_fast_problem *problem, const qpalm_fast_settings *settings, qpalm_fast_solver **solver);
qpalm_fast_error qpalm_fast_destroy(qpalm_fast_solver *solver);

/* ---- Updates. A matrix takes new values for its entries, in the order in which they were first given. ---- */

qpalm_fast_error qpalm_fast_update_settings(qpalm_fast_solver *solver, const qpalm_fast_settings *settings);
qpalm_fast_error qpalm_fast_update_linear_cost(qpalm_fast_solver *solver, const double *values, int32_t n);
qpalm_fast_error qpalm_fast_update_quadratic_cost(qpalm_fast_solver *solver, const double *values, int32_t count);
qpalm_fast_error qpalm_fast_update_constraint_matrix(qpalm_fast_solver *solver, const double *values, int32_t count);
qpalm_fast_error qpalm_fast_update_constraint_bounds(qpalm_fast_solver *solver, const double *lower, const double *upper, int32_t m);
qpalm_fast_error qpalm_fast_update_variable_bounds(qpalm_fast_solver *solver, const double *lower, const double *upper, int32_t n);
qpalm_fast_error qpalm_fast_update_constraint_penalties(qpalm_fast_solver *solver, const double *linear, const double *quadratic, int32_t m);
qpalm_fast_error qpalm_fast_update_bound_penalties(qpalm_fast_solver *solver, const double *linear, const double *quadratic, int32_t n);

/* ---- Solving. A solve starts from the last solution, unless a warm start or a reset came between. ---- */

/* x and z have n values, and y has m. To give x alone, pass null for both y and z. */
qpalm_fast_error qpalm_fast_warm_start(qpalm_fast_solver *solver, const double *x, const double *y, const double *z, int32_t n, int32_t m);
qpalm_fast_error qpalm_fast_reset(qpalm_fast_solver *solver);

/* Returns QPALM_FAST_OK whatever the status. The result may be null. */
qpalm_fast_error qpalm_fast_solve(qpalm_fast_solver *solver, qpalm_fast_result *result);

/* Stops the solve that is running, if any, and never a later one. Call it from any thread, but not from a signal handler. */
qpalm_fast_error qpalm_fast_cancel(qpalm_fast_solver *solver);

/* ---- Results of the last solve. ---- */

qpalm_fast_error qpalm_fast_get_result(qpalm_fast_solver *solver, qpalm_fast_result *result);
qpalm_fast_error qpalm_fast_get_primal(qpalm_fast_solver *solver, double *x, int32_t n);
qpalm_fast_error qpalm_fast_get_constraint_duals(qpalm_fast_solver *solver, double *y, int32_t m);
qpalm_fast_error qpalm_fast_get_bound_duals(qpalm_fast_solver *solver, double *z, int32_t n);

/* After QPALM_FAST_STATUS_CLOSEST_FEASIBLE, how far each row lies above u (positive) or below l (negative). */
qpalm_fast_error qpalm_fast_get_constraint_shifts(qpalm_fast_solver *solver, double *shifts, int32_t m);

/* ---- Batches: problems with the same patterns of Q and A, solved on several threads. ---- */

/* Each of the problems has its `size` set. A thread_count of 0 takes one thread for each core. */
qpalm_fast_error qpalm_fast_batch_create(const qpalm_fast_problem *problems, int32_t count, const qpalm_fast_settings *settings,
                                         int32_t thread_count, qpalm_fast_batch **batch);

/* One problem's solver, for updates and results. It belongs to the batch, and is destroyed with it. */
qpalm_fast_error qpalm_fast_batch_get_solver(qpalm_fast_batch *batch, int32_t index, qpalm_fast_solver **solver);

qpalm_fast_error qpalm_fast_batch_solve(qpalm_fast_batch *batch);
qpalm_fast_error qpalm_fast_batch_cancel(qpalm_fast_batch *batch);
qpalm_fast_error qpalm_fast_batch_destroy(qpalm_fast_batch *batch);

/* ---- The library. Strings belong to it, and are never null. ---- */

/* Why this thread's latest refused call was refused, in UTF-8. It is valid until the next such call or the thread's end. */
const char *qpalm_fast_last_error(void);

/* A status as the tool spells it, such as "primal_infeasible". */
const char *qpalm_fast_status_name(qpalm_fast_status status);

const char *qpalm_fast_version(void);

/* The vector instructions that the kernels use, such as "AVX-512". */
const char *qpalm_fast_instruction_set(void);

/* The bytes allocated and the garbage collections run since the library was loaded. Reading the bytes briefly pauses
 * calls on other threads, so do it outside a control loop. */
int64_t qpalm_fast_allocated_bytes(void);
int64_t qpalm_fast_collection_count(void);

#ifdef __cplusplus
}
#endif

#endif
