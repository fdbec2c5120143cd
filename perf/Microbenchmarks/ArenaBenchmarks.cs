using BenchmarkDotNet.Attributes;
using Qpalm.Fast.Kernels;

namespace Qpalm.Fast.Microbenchmarks;

/// <summary>Benchmarks whose data lie in an arena, aligned as the solver's are.</summary>
public abstract class ArenaBenchmarks : IDisposable
{
    private protected Arena Arena { get; } = new();

    private protected Random Random { get; } = new(1);

    [GlobalCleanup]
    public void Dispose()
    {
        Arena.Dispose();
        GC.SuppressFinalize(this);
    }

    /// <summary>Numbers between −½ and ½, of which all but about the given share are zero.</summary>
    private protected Buffer<double> RandomNumbers(int count, double share = 1)
    {
        Buffer<double> numbers = Arena.Take<double>(count);
        foreach (ref double number in numbers.Span)
            number = Random.NextDouble() < share ? Random.NextDouble() - 0.5 : 0;
        return numbers;
    }
}
