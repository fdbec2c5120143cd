using System.Runtime.CompilerServices;
using static Qpalm.Fast.Kernels.Fused;

namespace Qpalm.Fast.Kernels;

/// <summary>Triangular solves, four columns at a time: their diagonal block in scalars, and the rows below it in vectors.</summary>
internal static unsafe class PanelSolve<V>
    where V : unmanaged, ISimd<V>
{
    public static void Forward(Block l, int rows, int columns, double* x)
    {
        int j = 0;
        for (; j + 4 <= columns; j += 4)
            Forward<Four>(l.From(j, j), rows - j, x + j);
        switch (columns - j)
        {
            case 3: Forward<Three>(l.From(j, j), rows - j, x + j); break;
            case 2: Forward<Two>(l.From(j, j), rows - j, x + j); break;
            case 1: Forward<One>(l.From(j, j), rows - j, x + j); break;
        }
    }

    public static void Diagonal(double* d, int count, double* x)
    {
        int i = 0;
        for (; i + V.Count <= count; i += V.Count)
            V.Store(x + i, V.Load(x + i) / V.Load(d + i));
        for (; i < count; i++)
            x[i] /= d[i];
    }

    public static void Backward(Block l, int rows, int columns, double* x)
    {
        int j = columns & -4;
        switch (columns - j)
        {
            case 3: Backward<Three>(l.From(j, j), rows - j, x + j); break;
            case 2: Backward<Two>(l.From(j, j), rows - j, x + j); break;
            case 1: Backward<One>(l.From(j, j), rows - j, x + j); break;
        }

        for (j -= 4; j >= 0; j -= 4)
            Backward<Four>(l.From(j, j), rows - j, x + j);
    }

    private static void Forward<TWidth>(Block l, int rows, double* x)
        where TWidth : struct, ICount
    {
        double* c0 = l.Start, c1 = c0 + l.Stride, c2 = c1 + l.Stride, c3 = c2 + l.Stride;
        double x0 = x[0], x1 = 0, x2 = 0, x3 = 0;
        if (TWidth.Value > 1)
            x[1] = x1 = Less(x[1], c0[1], x0);
        if (TWidth.Value > 2)
            x[2] = x2 = Less(Less(x[2], c0[2], x0), c1[2], x1);
        if (TWidth.Value > 3)
            x[3] = x3 = Less(Less(Less(x[3], c0[3], x0), c1[3], x1), c2[3], x2);

        Axpys<V>.Add<TWidth>(-x0, c0, -x1, c1, -x2, c2, -x3, c3, TWidth.Value, rows, x);
    }

    private static void Backward<TWidth>(Block l, int rows, double* x)
        where TWidth : struct, ICount
    {
        Unsafe.SkipInit(out InlineArray4<double> buffer);
        double* sums = (double*)&buffer, c0 = l.Start, c1 = c0 + l.Stride, c2 = c1 + l.Stride;
        Dots<V>.Store<TWidth>(l.From(TWidth.Value, 0), x + TWidth.Value, rows - TWidth.Value, sums);

        double x0 = x[0] - sums[0], x1 = TWidth.Value > 1 ? x[1] - sums[1] : 0, x2 = TWidth.Value > 2 ? x[2] - sums[2] : 0;
        if (TWidth.Value > 3)
        {
            double x3 = x[3] -= sums[3];
            (x0, x1, x2) = (Less(x0, c0[3], x3), Less(x1, c1[3], x3), Less(x2, c2[3], x3));
        }

        if (TWidth.Value > 2)
            (x0, x1, x[2]) = (Less(x0, c0[2], x2), Less(x1, c1[2], x2), x2);
        if (TWidth.Value > 1)
            (x0, x[1]) = (Less(x0, c0[1], x1), x1);
        x[0] = x0;
    }
}
