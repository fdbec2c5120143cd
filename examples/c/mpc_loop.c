/* Model predictive control of a cart that must reach position 0 with limited force and speed, and is pushed on the way.
 * The program checks each answer for itself, and that the loop allocates nothing. It exits with 0 if all is well. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include <qpalm_fast.h>

/* Each stage has the variables (force, next position, next speed), and a row of the dynamics for each of the last two. */
enum { HORIZON = 30, N = 3 * HORIZON, M = 2 * HORIZON, MOST_ENTRIES = 7 * HORIZON, STEPS = 400 };
static const double PERIOD = 0.1, MOST_FORCE = 1.0, MOST_SPEED = 1.5;

static int32_t q_starts[N + 1], q_rows[N], a_starts[N + 1], a_rows[MOST_ENTRIES];
static double q_values[N], a_values[MOST_ENTRIES], linear_cost[N], lower[N], upper[N], right_side[M];

static void require(int holds, const char *otherwise)
{
    if (!holds) {
        fprintf(stderr, "mpc_loop: %s\n", otherwise);
        exit(EXIT_FAILURE);
    }
}

static void call(qpalm_fast_error error)
{
    if (error != QPALM_FAST_OK)
        require(0, qpalm_fast_last_error());
}

/* Starts the next column of Q and A. */
static void add_variable(int j, double weight, double limit)
{
    q_starts[j + 1] = j + 1;
    q_rows[j] = j;
    q_values[j] = weight;
    a_starts[j + 1] = a_starts[j];
    lower[j] = -limit;
    upper[j] = limit;
}

static void add_entry(int j, int row, double value)
{
    if (row < M) {
        a_rows[a_starts[j + 1]] = row;
        a_values[a_starts[j + 1]++] = value;
    }
}

/* position' - position - T speed - T^2/2 force = 0, and speed' - speed - T force = 0. */
static qpalm_fast_solver *create_controller(void)
{
    for (int stage = 0; stage < HORIZON; stage++) {
        int force = 3 * stage, position = force + 1, speed = force + 2, row = 2 * stage;
        add_variable(force, 0.1, MOST_FORCE);
        add_entry(force, row, -PERIOD * PERIOD / 2);
        add_entry(force, row + 1, -PERIOD);
        add_variable(position, 1.0, INFINITY);
        add_entry(position, row, 1);
        add_entry(position, row + 2, -1);
        add_variable(speed, 0.1, MOST_SPEED);
        add_entry(speed, row + 1, 1);
        add_entry(speed, row + 2, -PERIOD);
        add_entry(speed, row + 3, -1);
    }

    qpalm_fast_problem problem = {
        .size = sizeof problem,
        .variable_count = N,
        .constraint_count = M,
        .quadratic_column_starts = q_starts,
        .quadratic_row_indices = q_rows,
        .quadratic_values = q_values,
        .linear_cost = linear_cost,
        .constraint_column_starts = a_starts,
        .constraint_row_indices = a_rows,
        .constraint_values = a_values,
        .constraint_lower = right_side,
        .constraint_upper = right_side,
        .variable_lower = lower,
        .variable_upper = upper,
    };
    qpalm_fast_settings settings = {.size = sizeof settings};
    call(qpalm_fast_default_settings(&settings));
    settings.absolute_tolerance = settings.relative_tolerance = 1e-8;

    qpalm_fast_solver *solver;
    call(qpalm_fast_create(&problem, &settings, &solver));
    return solver;
}

/* Whether x is optimal: Ax = b, Qx + A'y + z = 0, x is within its bounds, and z pushes only where x touches one. */
static int is_optimal(const double *x, const double *y, const double *z)
{
    const double tolerance = 1e-5;
    double ax[M] = {0};
    int optimal = 1;
    for (int j = 0; j < N; j++) {
        double gradient = q_values[j] * x[j] + z[j];
        for (int p = a_starts[j]; p < a_starts[j + 1]; p++) {
            gradient += a_values[p] * y[a_rows[p]];
            ax[a_rows[p]] += a_values[p] * x[j];
        }
        double projected = fmin(fmax(x[j] + z[j], lower[j]), upper[j]);
        optimal &= fabs(gradient) < tolerance && fabs(x[j] - projected) < tolerance;
    }
    for (int i = 0; i < M; i++)
        optimal &= fabs(ax[i] - right_side[i]) < tolerance;
    return optimal;
}

int main(void)
{
    printf("Qpalm.Fast %s on %s\n", qpalm_fast_version(), qpalm_fast_instruction_set());
    qpalm_fast_solver *solver = create_controller();
    qpalm_fast_result result = {.size = sizeof result};
    double position = 8, speed = 0, top_speed = 0, x[N], y[M], z[N];
    int64_t bytes = qpalm_fast_allocated_bytes(), collections = qpalm_fast_collection_count();

    printf("step  position     speed     force  Newton steps\n");
    for (int step = 0; step < STEPS; step++) {
        /* The measured state enters the first two rows alone. */
        right_side[0] = position + PERIOD * speed;
        right_side[1] = speed;
        call(qpalm_fast_update_constraint_bounds(solver, right_side, right_side, M));
        call(qpalm_fast_solve(solver, &result));
        require(result.status == QPALM_FAST_STATUS_SOLVED, qpalm_fast_status_name(result.status));
        call(qpalm_fast_get_primal(solver, x, N));

        call(qpalm_fast_get_constraint_duals(solver, y, M));
        call(qpalm_fast_get_bound_duals(solver, z, N));
        require(is_optimal(x, y, z), "an answer is not optimal");
        if (step % 25 == 0)
            printf("%4d %9.4f %9.4f %9.4f %13d\n", step, position, speed, x[0], (int)result.newton_steps);

        position += PERIOD * speed + PERIOD * PERIOD / 2 * x[0];
        speed += PERIOD * x[0] + (step == STEPS / 2 - 1 ? 1.2 : 0);
        top_speed = fmax(top_speed, fabs(speed));
    }

    bytes = qpalm_fast_allocated_bytes() - bytes;
    collections = qpalm_fast_collection_count() - collections;
    printf("%d steps, %lld bytes allocated, %lld collections\n", STEPS, (long long)bytes, (long long)collections);
    require(bytes == 0 && collections == 0, "the loop allocated memory");
    require(fabs(top_speed - MOST_SPEED) < 1e-5, "the cart did not run at its speed limit");
    require(fabs(position) < 1e-4 && fabs(speed) < 1e-4, "the cart did not come to rest at 0");

    call(qpalm_fast_destroy(solver));
    return EXIT_SUCCESS;
}
