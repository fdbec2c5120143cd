using System.Runtime.CompilerServices;
using static Qpalm.Fast.Kernels.GemmBlocking;

namespace Qpalm.Fast.Kernels;

/// <summary>
/// C += α·A·diag(d)·Bᵀ by blocks. A block of α·B·diag(d) is packed into panels one tile wide, without the columns where d = 0.
/// Each strip of A then stays in the first-level cache while the panels stream past it.
/// </summary>
internal static unsafe class BlockedProduct<V>
    where V : unmanaged, ISimd<V>
{
    /// <summary>Three vectors by eight columns suit 32 registers, and three by four suit 16.</summary>
    private static int TileWidth => V.Count == 8 || System.Runtime.Intrinsics.Arm.AdvSimd.Arm64.IsSupported ? 8 : 4;

    /// <summary>A null d stands for the identity. If lower is set, tiles above the diagonal are left out.</summary>
    public static void Add(double alpha, Block a, double* d, Block b, Block c, int rows, int columns, int depth, bool lower, double* scratch)
    {
        Unsafe.SkipInit(out KeptColumns buffer);
        int* kept = (int*)&buffer;
        double* packedA = (double*)(((nint)scratch + Arena.Alignment - 1) & -Arena.Alignment);
        double* packedB = packedA + (Strips<V>.Height * Math.Min(depth, Depth));

        for (int next = 0; next < depth;)
        {
            int count = 0;
            for (; next < depth && count < Depth; next++)
            {
                kept[count] = next;
                count += d is null || (((long*)d)[next] << 1) != 0 ? 1 : 0;
            }

            if (count == 0)
                return;

            bool hasGaps = kept[count - 1] - kept[0] >= count;
            for (int left = 0; left < columns; left += Columns)
            {
                int width = Math.Min(Columns, columns - left);
                PackPanels(alpha, b.From(left, 0), d, kept, count, width, packedB);
                for (int top = lower ? left : 0; top < rows; top += Strips<V>.Height)
                {
                    int height = Math.Min(Strips<V>.Height, rows - top);
                    int reach = lower ? Math.Min(width, top + height - left) : width;
                    Block strip = a.From(top, kept[0]);
                    if (hasGaps || reach > MostColumnsInPlace)
                        strip = PackStrip(a.From(top, 0), kept, count, height, packedA);
                    Sweep(strip, packedB, c.From(top, left), height, reach, count, lower ? top - left : width);
                }
            }
        }
    }

    /// <summary>The extra line keeps the panels from falling into the same cache sets.</summary>
    private static nint PanelStride(int depth) => (depth * TileWidth) + Line;

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void PackPanels(double alpha, Block b, double* d, int* kept, int count, int width, double* packed)
    {
        nint panelStride = PanelStride(count);
        int whole = width & -TileWidth;
        for (int k = 0; k < count; k++, packed += TileWidth)
        {
            double* source = b.At(0, kept[k]), panel = packed;
            V weight = d is null ? alpha : alpha * d[kept[k]];
            for (double* end = source + whole; source < end; source += TileWidth, panel += panelStride)
            {
                for (int j = 0; j < TileWidth; j += V.Count)
                    V.Store(panel + j, weight * V.Load(source + j));
            }

            if (whole < width)
            {
                for (int j = 0; j < TileWidth; j += V.Count)
                    V.Store(panel + j, weight * V.Load(source + j, V.FirstLanes(width - whole - j)));
            }
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static Block PackStrip(Block a, int* kept, int count, int height, double* packed)
    {
        var copy = new StripCopy(a, kept, count, packed);
        Strips<V>.ForEach(ref copy, 0, height);
        return new Block(packed, Strips<V>.Height);
    }

    /// <summary>Updates one strip of C, whose first row meets the diagonal in the given column.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Sweep(Block a, double* panel, Block c, int height, int width, int depth, int diagonal)
    {
        for (int j = 0; j < width; j += TileWidth, panel += PanelStride(depth))
        {
            int above = Math.Max(0, j - diagonal);
            if (TileWidth == 8 && width - j > 4)
                AddTile<Eight>(a.From(above, 0), panel, c.From(above, j), height - above, width - j, depth);
            else
                AddTile<Four>(a.From(above, 0), panel, c.From(above, j), height - above, width - j, depth);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddTile<TWidth>(Block a, double* panel, Block c, int rows, int columns, int depth)
        where TWidth : struct, ICount
    {
        if (rows == Strips<V>.Height)
            AddTile<Whole, TWidth>(a, panel, c, rows, columns, depth);
        else if (rows > 2 * V.Count)
            AddTile<Ragged<Three>, TWidth>(a, panel, c, rows, columns, depth);
        else if (rows > V.Count)
            AddTile<Ragged<Two>, TWidth>(a, panel, c, rows, columns, depth);
        else
            AddTile<Ragged<One>, TWidth>(a, panel, c, rows, columns, depth);
    }

    /// <summary>The register block: a sum of outer products of a strip of A and a row of the panel.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void AddTile<TShape, TWidth>(Block a, double* panel, Block c, int rows, int columns, int depth)
        where TShape : struct, IStripShape
        where TWidth : struct, ICount
    {
        V mask = Strip<V, TShape>.Mask(rows);
        Strip<V, TShape> s = default, c0 = default, c1 = default, c2 = default, c3 = default, c4 = default, c5 = default, c6 = default, c7 = default;
        double* source = a.Start;

        // Tested at the top on purpose: after a do-while loop the JIT keeps two copies of every sum alive, and spills them.
        for (; depth > 0; depth--)
        {
            s.Load(source, mask);
            c0.AddProduct(s, panel[0]);
            c1.AddProduct(s, panel[1]);
            c2.AddProduct(s, panel[2]);
            c3.AddProduct(s, panel[3]);
            if (TWidth.Value > 4)
            {
                c4.AddProduct(s, panel[4]);
                c5.AddProduct(s, panel[5]);
                c6.AddProduct(s, panel[6]);
                c7.AddProduct(s, panel[7]);
            }

            source += a.Stride;
            panel += TileWidth;
        }

        double* target = c.Start;
        c0.AddTo(target, mask);
        if (columns > 1)
            c1.AddTo(target += c.Stride, mask);
        if (columns > 2)
            c2.AddTo(target += c.Stride, mask);
        if (columns > 3)
            c3.AddTo(target += c.Stride, mask);
        if (TWidth.Value > 4)
        {
            c4.AddTo(target += c.Stride, mask);
            if (columns > 5)
                c5.AddTo(target += c.Stride, mask);
            if (columns > 6)
                c6.AddTo(target += c.Stride, mask);
            if (columns > 7)
                c7.AddTo(target + c.Stride, mask);
        }
    }

    private readonly struct StripCopy(Block a, int* kept, int count, double* packed) : IStripKernel
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Run<TShape>(nint row, int rows)
            where TShape : struct, IStripShape
        {
            V mask = Strip<V, TShape>.Mask(rows);
            Strip<V, TShape> s = default;
            for (nint k = 0; k < count; k++)
            {
                s.Load(a.At(row, kept[k]), mask);
                s.StorePadded(packed + (k * Strips<V>.Height));
            }
        }
    }

    [InlineArray(Depth)]
    private struct KeptColumns
    {
        private int _first;
    }
}
