/* Calls from other threads. An observer holds the solve still while they run, so no test depends on timing. */
#include <pthread.h>

#include "check.h"

struct visit {
    qpalm_fast_solver *solver;
    qpalm_fast_batch *batch;
    int iterations;
    qpalm_fast_error update, solve, destroy, cancel;
};

static void *interfere(void *context)
{
    struct visit *visit = context;
    visit->update = qpalm_fast_update_linear_cost(visit->solver, V(9, 9), 2);
    visit->solve = visit->batch ? qpalm_fast_batch_solve(visit->batch) : qpalm_fast_solve(visit->solver, NULL);
    visit->destroy = visit->batch ? qpalm_fast_batch_destroy(visit->batch) : qpalm_fast_destroy(visit->solver);
    visit->cancel = visit->batch ? qpalm_fast_batch_cancel(visit->batch) : qpalm_fast_cancel(visit->solver);
    return NULL;
}

static void interfere_once(const qpalm_fast_iteration *iteration, void *context)
{
    struct visit *visit = context;
    pthread_t thread;
    if (iteration->size == sizeof *iteration && visit->iterations++ == 0 && pthread_create(&thread, NULL, interfere, visit) == 0)
        pthread_join(thread, NULL);
}

static qpalm_fast_settings settings_for(struct visit *visit)
{
    qpalm_fast_settings settings = default_settings();
    settings.method = QPALM_FAST_METHOD_BARRIER;
    settings.observer = interfere_once;
    settings.observer_context = visit;
    return settings;
}

static int could_only_cancel(const struct visit *visit)
{
    return visit->update == QPALM_FAST_ERROR_BUSY && visit->solve == QPALM_FAST_ERROR_BUSY && visit->destroy == QPALM_FAST_ERROR_BUSY
        && visit->cancel == QPALM_FAST_OK && status_of(visit->solver) == QPALM_FAST_STATUS_CANCELLED;
}

static void another_thread_can_only_cancel_a_solve(void)
{
    struct visit visit = {0};
    qpalm_fast_problem problem = small_problem();
    qpalm_fast_settings settings = settings_for(&visit);
    OK(qpalm_fast_create(&problem, &settings, &visit.solver));
    for (int round = 0; round < 2; round++) {
        visit.iterations = 0;
        OK(qpalm_fast_reset(visit.solver));
        REFUSED(qpalm_fast_reset(NULL), HANDLE, "null");
        OK(qpalm_fast_solve(visit.solver, NULL));
        CHECK(could_only_cancel(&visit));
        CHECK(strstr(qpalm_fast_last_error(), "null"));

        int64_t bytes = qpalm_fast_allocated_bytes();
        CHECK(solves_to(visit.solver, 1.5, 0.5));
        CHECK(qpalm_fast_allocated_bytes() == bytes);
    }
    OK(qpalm_fast_destroy(visit.solver));
}

static void another_thread_can_only_cancel_a_batch(void)
{
    struct visit visit = {0};
    qpalm_fast_problem problems[2] = {small_problem(), small_problem()};
    qpalm_fast_settings settings = settings_for(&visit);
    OK(qpalm_fast_batch_create(problems, 2, &settings, 1, &visit.batch));
    OK(qpalm_fast_batch_get_solver(visit.batch, 1, &visit.solver));
    OK(qpalm_fast_batch_solve(visit.batch));
    CHECK(could_only_cancel(&visit));

    OK(qpalm_fast_batch_solve(visit.batch));
    CHECK(status_of(visit.solver) == QPALM_FAST_STATUS_SOLVED && is_at(visit.solver, 1.5, 0.5));
    OK(qpalm_fast_batch_destroy(visit.batch));
}

static void a_batch_solves_each_problem_and_allocates_nothing(void)
{
    enum { COUNT = 9, INFEASIBLE = 4 };
    qpalm_fast_problem problems[COUNT];
    qpalm_fast_solver *solvers[COUNT];
    qpalm_fast_batch *batch;
    for (int k = 0; k < COUNT; k++)
        problems[k] = small_problem();
    OK(qpalm_fast_batch_create(problems, COUNT, NULL, 3, &batch));
    for (int k = 0; k < COUNT; k++)
        OK(qpalm_fast_batch_get_solver(batch, k, &solvers[k]));

    int64_t bytes = qpalm_fast_allocated_bytes();
    for (int round = 0; round < 20; round++) {
        for (int k = 0; k < COUNT; k++)
            OK(qpalm_fast_update_constraint_bounds(solvers[k], V(-INFINITY), V(k == INFEASIBLE ? -1 : 0.1 * k + 0.01 * round + 0.1), 1));
        OK(qpalm_fast_batch_solve(batch));
        for (int k = 0; k < COUNT; k++) {
            CHECK(status_of(solvers[k]) == (k == INFEASIBLE ? QPALM_FAST_STATUS_PRIMAL_INFEASIBLE : QPALM_FAST_STATUS_SOLVED));
            CHECK(k == INFEASIBLE || is_at(solvers[k], 0.1 * k + 0.01 * round + 0.1, 0));
        }
    }
    CHECK(qpalm_fast_allocated_bytes() == bytes);
    OK(qpalm_fast_batch_destroy(batch));
}

/* Returns null once the solver is gone, and the solver if a call ended in a way that it must not. */
static void *use_until_destroyed(void *solver)
{
    for (;;) {
        qpalm_fast_error error = qpalm_fast_reset(solver);
        if (error == QPALM_FAST_OK)
            error = qpalm_fast_solve(solver, NULL);
        if (error != QPALM_FAST_OK && error != QPALM_FAST_ERROR_BUSY)
            return error == QPALM_FAST_ERROR_HANDLE ? NULL : solver;
        sched_yield();
    }
}

static void a_race_to_solve_cancel_and_destroy_is_harmless(void)
{
    qpalm_fast_problem problem = small_problem();
    for (int round = 0; round < 20; round++) {
        qpalm_fast_solver *solver;
        qpalm_fast_error error;
        pthread_t threads[2];
        void *faults[2];
        OK(qpalm_fast_create(&problem, NULL, &solver));
        for (int k = 0; k < 2; k++)
            CHECK(pthread_create(&threads[k], NULL, use_until_destroyed, solver) == 0);
        for (int k = 0; k < 10 * round; k++) {
            OK(qpalm_fast_cancel(solver));
            sched_yield();
        }
        while ((error = qpalm_fast_destroy(solver)) == QPALM_FAST_ERROR_BUSY)
            sched_yield();
        CHECK(error == QPALM_FAST_OK && !pthread_join(threads[0], &faults[0]) && !pthread_join(threads[1], &faults[1]) && !faults[0] && !faults[1]);
    }
}

void thread_tests(void)
{
    RUN(another_thread_can_only_cancel_a_solve);
    RUN(another_thread_can_only_cancel_a_batch);
    RUN(a_batch_solves_each_problem_and_allocates_nothing);
    RUN(a_race_to_solve_cancel_and_destroy_is_harmless);
}
