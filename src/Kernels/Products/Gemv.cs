using System.Runtime.CompilerServices;

namespace Qpalm.Fast.Kernels;

/// <summary>Products of a dense matrix and a vector. y must overlap nothing else.</summary>
internal static unsafe class Gemv
{
    /// <summary>The columns that are added to y in one pass while a matrix is short enough to be read across its rows.</summary>
    private const int ShortPass = 64;

    /// <summary>The same for a tall matrix: no more streams than the hardware prefetcher follows.</summary>
    private const int TallPass = 8;

    private const int MostShortRows = 64;

    /// <summary>y += A·x. Columns with x = 0 are not read.</summary>
    public static void AddProduct(MatrixView a, ReadOnlySpan<double> x, Span<double> y)
    {
        switch (Simd.Lanes)
        {
            case 8: AddProduct<Simd512>(a, x, y); break;
            case 4: AddProduct<Simd256>(a, x, y); break;
            case 2: AddProduct<Simd128>(a, x, y); break;
            default: AddProduct<Scalar>(a, x, y); break;
        }
    }

    /// <summary>y = Aᵀ·x.</summary>
    public static void TransposeProduct(MatrixView a, ReadOnlySpan<double> x, Span<double> y)
    {
        switch (Simd.Lanes)
        {
            case 8: TransposeProduct<Simd512>(a, x, y); break;
            case 4: TransposeProduct<Simd256>(a, x, y); break;
            case 2: TransposeProduct<Simd128>(a, x, y); break;
            default: TransposeProduct<Scalar>(a, x, y); break;
        }
    }

    public static void AddProduct<V>(in MatrixView a, ReadOnlySpan<double> x, Span<double> y)
        where V : unmanaged, ISimd<V>
    {
        Check.Sizes(x.Length == a.Columns && y.Length == a.Rows);
        Unsafe.SkipInit(out Terms buffer);
        var terms = (Term*)&buffer;
        Term* full = terms + (a.Rows <= MostShortRows ? ShortPass : TallPass);
        fixed (double* pa = a.Data, px = x, py = y)
        {
            double* column = pa;
            nint stride = a.Stride;
            for (long* next = (long*)px, last = next + x.Length; next < last;)
            {
                // Which entries are zero cannot be predicted, so the list is made without a branch on them.
                Term* end = terms;
                for (; next < last && end < full; next++, column += stride)
                {
                    end->Column = column;
                    end->Factor = *(double*)next;
                    end += (*next << 1) != 0 ? 1 : 0;
                }

                var sum = new ColumnSum<V>(terms, end, py);
                Strips<V>.ForEach(ref sum, 0, y.Length);
            }
        }
    }

    public static void TransposeProduct<V>(in MatrixView a, ReadOnlySpan<double> x, Span<double> y)
        where V : unmanaged, ISimd<V>
    {
        Check.Sizes(x.Length == a.Rows && y.Length == a.Columns);
        fixed (double* pa = a.Data, px = x, py = y)
        {
            var block = new Block(pa, a.Stride);
            int j = 0;
            for (; j + 8 <= y.Length; j += 8)
                Dots<V>.Store<Eight>(block.From(0, j), px, x.Length, py + j);
            if (j + 4 <= y.Length)
            {
                Dots<V>.Store<Four>(block.From(0, j), px, x.Length, py + j);
                j += 4;
            }

            for (; j < y.Length; j++)
                Dots<V>.Store<One>(block.From(0, j), px, x.Length, py + j);
        }
    }

    /// <summary>y += Σ factor·column, in two sums so that neither waits for the other.</summary>
    private readonly struct ColumnSum<V>(Term* terms, Term* end, double* y) : IStripKernel
        where V : unmanaged, ISimd<V>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Run<TShape>(nint row, int rows)
            where TShape : struct, IStripShape
        {
            V mask = Strip<V, TShape>.Mask(rows);
            Strip<V, TShape> s = default, even = default, odd = default;
            Term* term = terms;
            for (; term + 1 < end; term += 2)
            {
                s.Load(term[0].Column + row, mask);
                even.AddProduct(s, term[0].Factor);
                s.Load(term[1].Column + row, mask);
                odd.AddProduct(s, term[1].Factor);
            }

            if (term < end)
            {
                s.Load(term->Column + row, mask);
                even.AddProduct(s, term->Factor);
            }

            even.Add(odd);
            even.AddTo(y + row, mask);
        }
    }

    private struct Term
    {
        public double* Column;
        public double Factor;
    }

    [InlineArray(ShortPass)]
    private struct Terms
    {
        private Term _first;
    }
}
