namespace Qpalm.Fast.Manual;

/// <summary>The second example of docs/extensions.md.</summary>
public static class ClosestPoint
{
    public static void Run()
    {
        // <closest-feasible>
        // Minimise ½(x² + y²) subject to x + y ≤ 1 and x + y ≥ 5.
        var problem = new QuadraticProgram(
            SparseMatrix.Diagonal([1, 1]), [0, 0],
            SparseMatrix.FromDense(2, 2, [1, 1, 1, 1]),
            constraintLower: [double.NegativeInfinity, 5], constraintUpper: [1, double.PositiveInfinity]);

        using var solver = new QpalmSolver(problem, new SolverSettings { ClosestFeasible = true });
        Console.WriteLine(solver.Solve().Status);
        Console.WriteLine($"x = {solver.Primal[0]:F3}, y = {solver.Primal[1]:F3}");
        Console.WriteLine($"shifts {solver.ConstraintShifts[0]:F3} and {solver.ConstraintShifts[1]:F3}");
        // </closest-feasible>
    }
}
