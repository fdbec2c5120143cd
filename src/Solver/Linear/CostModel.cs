namespace Qpalm.Fast;

/// <summary>
/// Predicted costs, in about nanoseconds of one AVX-512 core. Only their ratios matter.
/// Choices rest on these counts and never on the clock, so that the same input gives the same bits.
/// </summary>
internal static class CostModel
{
    /// <summary>Forms the Schur matrix of n variables from the condensed rows, and factors it with its border.</summary>
    public static double DenseFactor(double n, double order, double condensedRows) =>
        (condensedRows * n * (n + 16) / 80) + (order * order * order / 3 / 60) + (order * order / 4) + (20 * order);

    /// <summary>A solve with its two products by A.</summary>
    public static double DenseSolve(double n, double order, double rows) => (((2 * rows * n) + (order * order)) / 6) + (5 * order);

    public static double DenseUpdate(double order, double rank) => (order * order * (rank + 2) / 24) + (8 * order * (rank + 1));

    public static double SparseFactor(double order, double entries, double flops) => (10 * order) + (2 * entries) + (flops / 40);

    public static double SparseSolve(double order, double entries) => (5 * order) + entries;

    /// <summary>How many rows to condense between two looks at the deadline: about a millisecond's worth.</summary>
    public static int RowsBetweenPolls(double n) => (int)Math.Max(256, 1e8 / (n * n));
}
