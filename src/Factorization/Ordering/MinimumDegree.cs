using Qpalm.Fast.Kernels;

namespace Qpalm.Fast.Factorization;

/// <summary>
/// The approximate minimum degree ordering of Amestoy, Davis and Duff (SIAM J. Matrix Anal. Appl. 17, 1996).
/// It plays the elimination on a <see cref="QuotientGraph"/>, always taking the variable that seems to have the fewest neighbours.
/// </summary>
internal static class MinimumDegree
{
    /// <summary>Writes the columns to <paramref name="order"/> in the order of their elimination.</summary>
    public static void Order(UpperPattern pattern, Span<int> order)
    {
        using var scratch = new Arena();
        var graph = new QuotientGraph(scratch, pattern, order);
        while (graph.HasVariables)
        {
            int pivot = graph.TakeLeastDegree();
            if (!graph.TouchesElements(pivot))
            {
                graph.FormElementInPlace(pivot);
                continue;
            }

            graph.FormElement(pivot);
            graph.MeasureElements(pivot);
            if (graph.UpdateVariables(pivot))
                graph.MergeIndistinguishable(pivot);
            graph.RequeueVariables(pivot);
        }
    }
}
