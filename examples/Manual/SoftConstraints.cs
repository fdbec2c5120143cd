namespace Qpalm.Fast.Manual;

/// <summary>The first example of docs/extensions.md.</summary>
public static class SoftConstraints
{
    public static void Run()
    {
        // <soft-constraints>
        // Minimise ½(x² + y²). Each unit by which x + y falls short of 4 costs 1.5.
        var problem = new QuadraticProgram(
                SparseMatrix.Diagonal([1, 1]), [0, 0],
                SparseMatrix.FromDense(1, 2, [1, 1]), constraintLower: [4])
            .WithSoftConstraints(linear: [1.5], quadratic: [0]);

        using var solver = new QpalmSolver(problem);
        solver.Solve();
        Console.WriteLine($"x + y = {solver.Primal[0] + solver.Primal[1]:F3}");

        solver.UpdateConstraintPenalties(linear: [10], quadratic: [0]);   // above the multiplier, 2
        solver.Solve();
        Console.WriteLine($"x + y = {solver.Primal[0] + solver.Primal[1]:F3}");
        // </soft-constraints>
    }
}
