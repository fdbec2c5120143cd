namespace Qpalm.Fast.Manual;

/// <summary>The code of docs/migrating.md.</summary>
public static class Migrating
{
    public static void Run()
    {
        // <from-csc>
        // The arrays that OSQP or QPALM was given: the upper triangle of P, and A.
        int[] pStarts = [0, 1, 3], pRows = [0, 0, 1], aStarts = [0, 2, 3], aRows = [0, 1, 0];
        double[] pValues = [2, 1, 2], aValues = [1, 1, 1], q = [-5, -4], l = [-1e30, 0], u = [2, 1];

        var problem = new QuadraticProgram(
            SparseMatrix.FromCsc(2, 2, pStarts, pRows, pValues), q,
            SparseMatrix.FromCsc(2, 2, aStarts, aRows, aValues), l, u,
            quadraticPart: MatrixPart.Upper);
        using var solver = new QpalmSolver(problem);
        Console.WriteLine($"{solver.Solve().Status}: x = ({solver.Primal[0]:0.##}, {solver.Primal[1]:0.##})");
        // </from-csc>
    }
}
