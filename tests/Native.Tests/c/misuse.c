/* A caller's mistake gets an error code and a message, and changes nothing. */
#include "check.h"

static int all_refuse(qpalm_fast_solver *solver)
{
    qpalm_fast_settings settings = default_settings();
    qpalm_fast_result result = {.size = sizeof result};
    double v[2] = {0};
    const qpalm_fast_error errors[] = {
        qpalm_fast_update_settings(solver, &settings),
        qpalm_fast_update_linear_cost(solver, v, 2),
        qpalm_fast_update_quadratic_cost(solver, v, 2),
        qpalm_fast_update_constraint_matrix(solver, v, 2),
        qpalm_fast_update_constraint_bounds(solver, v, v, 1),
        qpalm_fast_update_variable_bounds(solver, v, v, 2),
        qpalm_fast_update_constraint_penalties(solver, v, v, 1),
        qpalm_fast_update_bound_penalties(solver, v, v, 2),
        qpalm_fast_warm_start(solver, v, v, v, 2, 1),
        qpalm_fast_reset(solver),
        qpalm_fast_solve(solver, &result),
        qpalm_fast_cancel(solver),
        qpalm_fast_get_result(solver, &result),
        qpalm_fast_get_primal(solver, v, 2),
        qpalm_fast_get_constraint_duals(solver, v, 1),
        qpalm_fast_get_bound_duals(solver, v, 2),
        qpalm_fast_get_constraint_shifts(solver, v, 1),
    };
    for (size_t k = 0; k < sizeof errors / sizeof *errors; k++) {
        if (errors[k] != QPALM_FAST_ERROR_HANDLE)
            return 0;
    }
    return 1;
}

static void null_stale_and_foreign_handles_are_refused(void)
{
    qpalm_fast_problem problem = small_problem();
    qpalm_fast_solver *stale, *solver, *member;
    qpalm_fast_batch *batch;
    OK(qpalm_fast_create(&problem, NULL, &stale));
    OK(qpalm_fast_destroy(stale));
    OK(qpalm_fast_create(&problem, NULL, &solver));
    OK(qpalm_fast_batch_create(&problem, 1, NULL, 0, &batch));
    OK(qpalm_fast_batch_get_solver(batch, 0, &member));

    CHECK(all_refuse(NULL) && all_refuse(stale) && all_refuse((qpalm_fast_solver *)&problem) && all_refuse((qpalm_fast_solver *)batch));
    REFUSED(qpalm_fast_destroy(stale), HANDLE, "destroyed");
    REFUSED(qpalm_fast_destroy(member), ARGUMENT, "batch");
    REFUSED(qpalm_fast_batch_solve(NULL), HANDLE, "null");
    REFUSED(qpalm_fast_batch_destroy((qpalm_fast_batch *)solver), HANDLE, "kind");
    OK(qpalm_fast_destroy(NULL));
    OK(qpalm_fast_batch_destroy(NULL));

    OK(qpalm_fast_batch_destroy(batch));
    CHECK(all_refuse(member));
    REFUSED(qpalm_fast_batch_solve(batch), HANDLE, "destroyed");
    REFUSED(qpalm_fast_batch_cancel(batch), HANDLE, "destroyed");
    CHECK(solves_to(solver, 1.5, 0.5));
    OK(qpalm_fast_destroy(solver));
}

#define PROBLEM_REFUSED(field, value, words)                                  \
    do {                                                                      \
        qpalm_fast_problem problem = small_problem();                         \
        qpalm_fast_solver *solver = (qpalm_fast_solver *)&problem;            \
        problem.field = value;                                                \
        REFUSED(qpalm_fast_create(&problem, NULL, &solver), ARGUMENT, words); \
        CHECK(solver == NULL);                                                \
    } while (0)

static void bad_problems_are_refused(void)
{
    static const int32_t falling[] = {0, 3, 2}, negative[] = {0, 1, -2}, huge[] = {0, 1, INT32_MAX}, outside[] = {0, 7};
    PROBLEM_REFUSED(size, 0, "size");
    PROBLEM_REFUSED(variable_count, 0, "variable_count");
    PROBLEM_REFUSED(constraint_count, -1, "constraint_count");
    PROBLEM_REFUSED(reserved, 1, "reserved");
    PROBLEM_REFUSED(linear_cost, NULL, "linear_cost");
    PROBLEM_REFUSED(linear_cost, V(0, NAN), "[1]");
    PROBLEM_REFUSED(quadratic_part, 9, "quadraticPart");
    PROBLEM_REFUSED(quadratic_column_starts, NULL, "quadratic matrix: column_starts");
    PROBLEM_REFUSED(quadratic_column_starts, falling, "[1] is 3");
    PROBLEM_REFUSED(quadratic_column_starts, negative, "-2");
    PROBLEM_REFUSED(quadratic_column_starts, huge, "column_starts[2]");
    PROBLEM_REFUSED(constraint_row_indices, NULL, "constraint matrix: row_indices");
    PROBLEM_REFUSED(constraint_row_indices, outside, "[1] is 7");
    PROBLEM_REFUSED(constraint_values, NULL, "values");
    PROBLEM_REFUSED(variable_lower, V(0, 2), "[1]");
    PROBLEM_REFUSED(bound_linear_penalty, V(1, 1), "bound_quadratic_penalty");
}

static void bad_arguments_leave_the_solver_as_it_was(void)
{
    qpalm_fast_problem problem = small_problem();
    qpalm_fast_settings settings = default_settings();
    qpalm_fast_result unsized = {0};
    qpalm_fast_solver *solver;
    double x[3];
    REFUSED(qpalm_fast_default_settings(NULL), ARGUMENT, "settings");
    REFUSED(qpalm_fast_create(NULL, NULL, &solver), ARGUMENT, "problem");
    REFUSED(qpalm_fast_create(&problem, NULL, NULL), ARGUMENT, "solver");
    OK(qpalm_fast_create(&problem, NULL, &solver));

    REFUSED(qpalm_fast_update_linear_cost(solver, NULL, 2), ARGUMENT, "null");
    REFUSED(qpalm_fast_update_linear_cost(solver, V(1, 1), -2), ARGUMENT, "-2");
    REFUSED(qpalm_fast_update_linear_cost(solver, V(1, 1, 1), 3), ARGUMENT, "3");
    REFUSED(qpalm_fast_update_constraint_matrix(solver, V(5, NAN), 2), ARGUMENT, "[1]");
    REFUSED(qpalm_fast_update_variable_bounds(solver, V(1, 1), V(1, 0), 2), ARGUMENT, "[1]");
    REFUSED(qpalm_fast_update_variable_bounds(solver, V(1, 1), NULL, 2), ARGUMENT, "null");
    REFUSED(qpalm_fast_warm_start(solver, V(1, 1), V(0), NULL, 2, 1), ARGUMENT, "z is null");
    REFUSED(qpalm_fast_get_primal(solver, x, 3), ARGUMENT, "3");
    REFUSED(qpalm_fast_get_primal(solver, NULL, 2), ARGUMENT, "null");
    REFUSED(qpalm_fast_solve(solver, &unsized), ARGUMENT, "result.size");
    CHECK(status_of(solver) == QPALM_FAST_STATUS_UNSOLVED);

    settings.max_iterations = 1;
    settings.time_limit_seconds = NAN;
    REFUSED(qpalm_fast_update_settings(solver, &settings), ARGUMENT, "time_limit_seconds");
    settings.time_limit_seconds = 1e300;
    settings.method = 7;
    REFUSED(qpalm_fast_update_settings(solver, &settings), ARGUMENT, "Method");
    CHECK(solves_to(solver, 1.5, 0.5));
    CHECK(!strcmp(qpalm_fast_status_name(-1), "unknown"));
    OK(qpalm_fast_destroy(solver));
}

static void structs_of_a_later_version_work_until_they_use_a_new_field(void)
{
    struct { qpalm_fast_problem known; int64_t added; } problems[2] = {{small_problem(), 0}, {small_problem(), 0}};
    struct { qpalm_fast_result known; int64_t added; } result = {{.size = sizeof result}, 42};
    qpalm_fast_solver *solver;
    qpalm_fast_batch *batch;
    problems[0].known.size = problems[1].known.size = sizeof *problems;
    problems[1].known.linear_cost = V(-1, -3);

    OK(qpalm_fast_batch_create(&problems->known, 2, NULL, 1, &batch));
    OK(qpalm_fast_batch_get_solver(batch, 1, &solver));
    OK(qpalm_fast_solve(solver, &result.known));
    CHECK(is_at(solver, 0.5, 1.5) && result.known.status == QPALM_FAST_STATUS_SOLVED && result.known.size == sizeof result && result.added == 42);
    OK(qpalm_fast_batch_destroy(batch));

    problems[1].added = 1;
    REFUSED(qpalm_fast_batch_create(&problems->known, 2, NULL, 1, &batch), ARGUMENT, "problems[1]: problem sets a field");
}

static void bad_batches_are_refused(void)
{
    qpalm_fast_problem problems[2] = {small_problem(), small_problem()};
    qpalm_fast_solver *solver;
    qpalm_fast_batch *batch;
    REFUSED(qpalm_fast_batch_create(NULL, 2, NULL, 0, &batch), ARGUMENT, "null");
    REFUSED(qpalm_fast_batch_create(problems, 0, NULL, 0, &batch), ARGUMENT, "count");
    REFUSED(qpalm_fast_batch_create(problems, 2, NULL, -1, &batch), ARGUMENT, "threadCount");
    OK(qpalm_fast_batch_create(problems, 2, NULL, 0, &batch));
    REFUSED(qpalm_fast_batch_get_solver(batch, 2, &solver), ARGUMENT, "index");
    REFUSED(qpalm_fast_batch_get_solver(batch, -1, &solver), ARGUMENT, "index");
    OK(qpalm_fast_batch_destroy(batch));

    problems[1].quadratic_part = QPALM_FAST_PART_LOWER;
    REFUSED(qpalm_fast_batch_create(problems, 2, NULL, 0, &batch), ARGUMENT, "problems[1]");
    CHECK(batch == NULL);
}

void misuse_tests(void)
{
    RUN(null_stale_and_foreign_handles_are_refused);
    RUN(bad_problems_are_refused);
    RUN(bad_arguments_leave_the_solver_as_it_was);
    RUN(structs_of_a_later_version_work_until_they_use_a_new_field);
    RUN(bad_batches_are_refused);
}
