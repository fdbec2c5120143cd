using FsCheck;
using FsCheck.Xunit;
using Qpalm.Fast.Kernels;

namespace Qpalm.Fast.Factorization.Tests;

public class SymbolicFactorTests
{
    [Property(Replay = "1,1", MaxTest = 100)]
    public void The_order_is_a_permutation(DoNotSize<int> seed)
    {
        SymbolicFactor symbolic = SparseKkt.Any(new Random(seed.Item)).Analyze();
        Assert.Equal(Enumerable.Range(0, symbolic.Order), symbolic.Permutation.Select(index => symbolic.InversePermutation[index]));
    }

    [Property(Replay = "2,1", MaxTest = 100)]
    public void Counts_and_rows_agree_with_a_naive_elimination(DoNotSize<int> seed)
    {
        var matrix = SparseKkt.Any(new Random(seed.Item));
        SymbolicFactor symbolic = matrix.Analyze();
        SortedSet<int>[] columns = Eliminate(matrix, symbolic.InversePermutation);

        Assert.Equal(columns.Sum(column => column.Count + 1), symbolic.EntryCount);
        Assert.Equal(columns.Sum(column => Math.Pow(column.Count + 1, 2)), symbolic.FactorFlops);
        for (int j = 0; j < symbolic.ShortCount; j++)
            Assert.Equal([.. columns[j]], symbolic.RowsBelow(j));
        foreach (Supernode node in symbolic.Supernodes)
            Assert.Equal([.. columns[node.First..node.End].SelectMany(column => column).Where(row => row >= node.First + node.TriangleRows).Distinct().Order()], symbolic.RowsBelow(node));
    }

    [Property(Replay = "3,1", MaxTest = 30)]
    public void A_tree_has_no_fill(DoNotSize<int> seed)
    {
        var random = new Random(seed.Item);
        int[] labels = [.. Enumerable.Range(0, random.Next(1, 300))];
        random.Shuffle(labels);
        var matrix = new SparseKkt(labels.Length, 0, labels.Select((label, k) => (label, labels[random.Next(k)])), random);
        Assert.Equal(matrix.Rows.Length, matrix.Analyze().EntryCount);
    }

    [Fact]
    public void A_grid_has_less_than_a_third_of_the_fill_of_its_band()
    {
        const int Side = 60;
        Assert.InRange(SparseKkt.Grid(new Random(1), Side).Analyze().EntryCount, 0, Side * Side * Side / 3);
    }

    [Fact]
    public void Dense_rows_come_last()
    {
        var matrix = SparseKkt.Bordered(new Random(1), 2000, 5);
        int[] order = new int[matrix.Order];
        MinimumDegree.Order(new UpperPattern(matrix.Order, matrix.Starts, matrix.Rows), order);
        Assert.Equal([2000, 2001, 2002, 2003, 2004], order[^5..].Order());
    }

    [Fact]
    public void The_inputs_of_a_control_problem_become_leaf_groups_and_the_rest_a_few_panels()
    {
        SymbolicFactor symbolic = SparseKkt.Control(new Random(1), 30, 14, 10).Analyze();
        Assert.InRange(symbolic.Supernodes.Where(node => node.IsLeafGroup).Sum(node => node.Width), 140, 440);
        Assert.InRange(symbolic.Supernodes.Length, 10, 60);
    }

    [Fact]
    public void Memory_grows_in_proportion_to_the_horizon()
    {
        static double Bytes(int horizon)
        {
            var matrix = SparseKkt.Control(new Random(1), 12, 5, horizon);
            using var arena = new Arena();
            SymbolicFactor symbolic = matrix.Factor(arena).Symbolic;
            return arena.BytesTaken + (sizeof(int) * (symbolic.Rows.Length + symbolic.ShortTargets.Length));
        }

        Assert.InRange(Bytes(300) / Bytes(30), 5, 11);
    }

    [Fact]
    public void A_factor_beyond_the_limit_is_refused()
    {
        var matrix = SparseKkt.Grid(new Random(1), 30);
        long entries = matrix.Analyze().EntryCount;
        Assert.Contains($"{entries} entries", Assert.Throws<InsufficientMemoryException>(() => matrix.Analyze(entries * sizeof(double))).Message);
        Assert.Equal(entries, matrix.Analyze(entries * 100).EntryCount);
    }

    [Fact]
    public void A_factor_beyond_the_index_type_is_refused_before_it_takes_memory()
    {
        // A star fills in completely if its centre goes first.
        int[] natural = [.. Enumerable.Range(0, 70_000)];
        var star = new SparseKkt(natural.Length, 0, natural.Select(j => (0, j)), new Random(1));
        using var scratch = new Arena();

        long before = GC.GetAllocatedBytesForCurrentThread();
        var error = Assert.Throws<InsufficientMemoryException>(
            () => SymbolicFactor.Analyze(scratch, new UpperPattern(star.Order, star.Starts, star.Rows), natural, long.MaxValue));
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 20 << 20);
        Assert.Contains("2450035000 entries", error.Message);
    }

    [Theory]
    [InlineData(new[] { 0, 1 }, new[] { 0 }, "columnStarts")]
    [InlineData(new[] { 0, 1, 4 }, new[] { 0, 0, 1 }, "columnStarts")]
    [InlineData(new[] { 0, 1, 2 }, new[] { 0, 0 }, "rowIndices")]
    [InlineData(new[] { 0, 2, 3 }, new[] { 0, 1, 1 }, "rowIndices")]
    [InlineData(new[] { 0, 1, 3 }, new[] { 0, -1, 1 }, "rowIndices")]
    [InlineData(new[] { 0, 1, 4 }, new[] { 0, 0, 0, 1 }, "rowIndices")]
    public void A_broken_pattern_is_rejected(int[] starts, int[] rows, string name) =>
        Assert.Throws<ArgumentException>(name, () => SymbolicFactor.Analyze(2, starts, rows, long.MaxValue));

    /// <summary>The rows below the diagonal of each column of L: each column hands its rows on to the first of them.</summary>
    private static SortedSet<int>[] Eliminate(SparseKkt matrix, int[] places)
    {
        SortedSet<int>[] columns = [.. places.Select(_ => new SortedSet<int>())];
        for (int j = 0; j < matrix.Order; j++)
        {
            foreach (int i in matrix.Rows[matrix.Starts[j]..(matrix.Starts[j + 1] - 1)])
                columns[Math.Min(places[i], places[j])].Add(Math.Max(places[i], places[j]));
        }

        foreach (SortedSet<int> column in columns.Where(column => column.Count > 1))
            columns[column.Min].UnionWith(column.Skip(1));
        return columns;
    }
}
