namespace Qpalm.Fast.Manual;

/// <summary>The third example of docs/extensions.md.</summary>
public static class Nonconvex
{
    public static void Run()
    {
        // <nonconvex>
        // Minimise −½x² on −1 ≤ x ≤ 2, which has a local minimum at each end.
        var problem = new QuadraticProgram(SparseMatrix.Diagonal([-1]), [0], variableLower: [-1], variableUpper: [2]);

        using var solver = new QpalmSolver(problem, new SolverSettings { AllowNonconvex = true });
        foreach (double start in new[] { -0.5, 0.5 })
        {
            solver.WarmStart([start]);
            SolveResult result = solver.Solve();
            Console.WriteLine($"{result.Status}, local: {result.IsLocal}, x = {solver.Primal[0]:F3}");
        }
        // </nonconvex>
    }
}
