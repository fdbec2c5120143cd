/* Run under a cap on the library's heap, in a process of its own. */
#include <dirent.h>
#include <stdlib.h>

#include "check.h"

enum { MOST_SOLVERS = 10000 };

static int thread_count(void)
{
    int count = 0;
    DIR *tasks = opendir("/proc/self/task");
    for (struct dirent *entry; (entry = readdir(tasks));)
        count += entry->d_name[0] != '.';
    closedir(tasks);
    return count;
}

/* Creates solvers of n variables until the heap is full. They must all still work, and give their memory back. */
static void fill_the_heap(int n)
{
    static qpalm_fast_solver *solvers[MOST_SOLVERS];
    double *identity = calloc((size_t)n * n, sizeof(double)), *ones = calloc(n, sizeof(double));
    for (int i = 0; i < n; i++)
        identity[i * n + i] = ones[i] = 1;
    qpalm_fast_problem problem = {.size = sizeof problem, .variable_count = n, .quadratic_values = identity, .linear_cost = ones};

    int count = 0;
    qpalm_fast_error error = QPALM_FAST_OK;
    while (count < MOST_SOLVERS && (error = qpalm_fast_create(&problem, NULL, &solvers[count])) == QPALM_FAST_OK)
        count++;
    free(identity);
    free(ones);

    CHECK(error == QPALM_FAST_ERROR_MEMORY && count > 0 && solvers[count] == NULL);
    while (count-- > 0) {
        OK(qpalm_fast_solve(solvers[count], NULL));
        CHECK(status_of(solvers[count]) == QPALM_FAST_STATUS_SOLVED);
        OK(qpalm_fast_destroy(solvers[count]));
    }
}

static int variable_count;

static void a_full_heap_gives_an_error_and_starts_no_thread(void)
{
    qpalm_fast_version();
    int threads = thread_count();
    fill_the_heap(variable_count);
    CHECK(thread_count() == threads);
}

void memory_tests(int n)
{
    variable_count = n;
    RUN(a_full_heap_gives_an_error_and_starts_no_thread);
}
