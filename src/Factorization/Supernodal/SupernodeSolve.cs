using System.Runtime.CompilerServices;
using Qpalm.Fast.Kernels;

namespace Qpalm.Fast.Factorization;

/// <summary>
/// One supernode's part in the triangular solves. Most panels are so small that their time is the wait of each unknown for the one
/// before it. That wait is shortest in scalars, so L11 is cut into small scalar triangles, and vectors do the rows below each.
/// </summary>
internal static unsafe class SupernodeSolve<V>
    where V : unmanaged, ISimd<V>
{
    /// <summary>The order of the triangles: a multiple of the widest vector.</summary>
    private const int TriangleOrder = 16;

    /// <summary>With x₁ the supernode's own entries and x₂ those in its rows below: x₁ = L11⁻¹·x₁, then x₂ −= L21·x₁.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static void Forward(double* values, in Supernode node, int* rows, double* x, double* sums)
    {
        var l = new Block(values + node.Offset, node.Stride);
        double* own = x + node.First;
        nint height = (node.Height + V.Count - 1) & -V.Count;
        for (nint i = 0; i < height; i += V.Count)
            V.Store(sums + i, V.Zero);

        if (node.IsLeafGroup)
            AddColumns(l, own, node.Width, sums, 0, height);
        for (nint first = 0, end; first < node.TriangleRows; first = end)
        {
            // The first vector may start inside the triangle, whose sums are no longer needed.
            end = Math.Min(first + TriangleOrder, node.Width);
            ForwardTriangle(l.From(first, first), end - first, sums + first, own + first);
            AddColumns(l.From(0, first), own + first, end - first, sums, end & -V.Count, height);
        }

        double* below = sums + node.TriangleRows;
        for (nint k = 0, count = node.RowsBelow; k < count; k++)
            x[(uint)rows[k]] -= below[k];
    }

    /// <summary>x₁ = L11⁻ᵀ·(x₁ − L21ᵀ·x₂).</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static void Backward(double* values, in Supernode node, int* rows, double* x, double* gathered)
    {
        var l = new Block(values + node.Offset, node.Stride);
        double* own = x + node.First, below = gathered + node.TriangleRows, sums = gathered + node.Height;
        for (nint k = 0, count = node.RowsBelow; k < count; k++)
            below[k] = x[(uint)rows[k]];

        if (node.IsLeafGroup)
        {
            SumColumns(l, node.Width, gathered, node.Height, sums);
            for (nint j = 0, width = node.Width; j < width; j++)
                own[j] -= sums[j];
        }

        for (int end = node.TriangleRows, first; end > 0; end = first)
        {
            first = (end - 1) / TriangleOrder * TriangleOrder;
            SumColumns(l.From(end, first), end - first, gathered + end, node.Height - end, sums);
            BackwardTriangle(l.From(first, first), end - first, sums, own + first);
            for (nint j = first; first > 0 && j < end; j++)
                gathered[j] = own[j];
        }
    }

    /// <summary>t += L·s in the rows start..end.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void AddColumns(Block l, double* s, nint columns, double* t, nint start, nint end)
    {
        double* c = l.Start, last = s + columns;
        for (nint stride = l.Stride; s + 4 <= last; s += 4, c += 4 * stride)
        {
            V s0 = s[0], s1 = s[1], s2 = s[2], s3 = s[3];
            for (double* entry = c + start, sum = t + start; sum < t + end; entry += V.Count, sum += V.Count)
            {
                V left = V.MultiplyAdd(s1, V.Load(entry + stride), s0 * V.Load(entry));
                V right = V.MultiplyAdd(s3, V.Load(entry + (3 * stride)), s2 * V.Load(entry + (2 * stride)));
                V.Store(sum, V.Load(sum) + (left + right));
            }
        }

        for (; s < last; s++, c += l.Stride)
        {
            V factor = *s;
            for (nint i = start; i < end; i += V.Count)
                V.Store(t + i, V.MultiplyAdd(factor, V.Load(c + i), V.Load(t + i)));
        }
    }

    /// <summary>sums = Lᵀ·t.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void SumColumns(Block l, int columns, double* t, int rows, double* sums)
    {
        int j = 0;
        for (; j + 8 <= columns; j += 8)
            Dots<V>.Store<Eight>(l.From(0, j), t, rows, sums + j);
        if (j + 4 <= columns)
        {
            Dots<V>.Store<Four>(l.From(0, j), t, rows, sums + j);
            j += 4;
        }

        for (; j < columns; j++)
            Dots<V>.Store<One>(l.From(0, j), t, rows, sums + j);
    }

    /// <summary>x = L⁻¹·(x − sums) for a small unit triangle, four rows at a time.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void ForwardTriangle(Block l, nint order, double* sums, double* x)
    {
        nint i = 0, stride = l.Stride;
        for (; i + 4 <= order; i += 4)
        {
            double* row = l.Start + i;
            double x0 = x[i] - sums[i], x1 = x[i + 1] - sums[i + 1], x2 = x[i + 2] - sums[i + 2], x3 = x[i + 3] - sums[i + 3];
            for (nint j = 0; j < i; j++, row += stride)
            {
                double solved = x[j];
                x0 = Less(x0, row[0], solved);
                x1 = Less(x1, row[1], solved);
                x2 = Less(x2, row[2], solved);
                x3 = Less(x3, row[3], solved);
            }

            x[i] = x0;
            x[i + 1] = x1 = Less(x1, row[1], x0);
            x[i + 2] = x2 = Less(Less(x2, row[2], x0), row[stride + 2], x1);
            x[i + 3] = Less(Less(Less(x3, row[3], x0), row[stride + 3], x1), row[(2 * stride) + 3], x2);
        }

        for (; i < order; i++)
        {
            double* row = l.Start + i;
            double sum = x[i] - sums[i];
            for (nint j = 0; j < i; j++, row += stride)
                sum = Less(sum, *row, x[j]);
            x[i] = sum;
        }
    }

    /// <summary>x = L⁻ᵀ·(x − sums) for a small unit triangle, four columns at a time.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void BackwardTriangle(Block l, nint order, double* sums, double* x)
    {
        nint j = order;
        while ((j & 3) != 0)
        {
            double* column = l.At(0, --j);
            double sum = x[j] - sums[j];
            for (nint i = order - 1; i > j; i--)
                sum = Less(sum, column[i], x[i]);
            x[j] = sum;
        }

        for (j -= 4; j >= 0; j -= 4)
        {
            double* c0 = l.At(0, j), c1 = c0 + l.Stride, c2 = c1 + l.Stride, c3 = c2 + l.Stride;
            double x0 = x[j] - sums[j], x1 = x[j + 1] - sums[j + 1], x2 = x[j + 2] - sums[j + 2], x3 = x[j + 3] - sums[j + 3];
            for (nint i = order - 1; i > j + 3; i--)
            {
                double solved = x[i];
                x3 = Less(x3, c3[i], solved);
                x2 = Less(x2, c2[i], solved);
                x1 = Less(x1, c1[i], solved);
                x0 = Less(x0, c0[i], solved);
            }

            x[j + 3] = x3;
            x[j + 2] = x2 = Less(x2, c2[j + 3], x3);
            x[j + 1] = x1 = Less(Less(x1, c1[j + 3], x3), c1[j + 2], x2);
            x[j] = Less(Less(Less(x0, c0[j + 3], x3), c0[j + 2], x2), c0[j + 1], x1);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Less(double a, double b, double c) => double.MultiplyAddEstimate(-b, c, a);
}
