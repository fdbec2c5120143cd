using Qpalm.Fast.Factorization;

namespace Qpalm.Fast;

/// <summary>Hides the vector width of an <see cref="Engine{V}"/> from the public solver.</summary>
internal interface IEngine
{
    SymbolicFactor? Symbolic { get; }

    /// <summary>Empty multipliers stand for zeros.</summary>
    void WarmStart(ReadOnlySpan<double> x, ReadOnlySpan<double> y, ReadOnlySpan<double> z);

    void Reset();

    SolveResult Solve(in SolverSettings settings, CancellationToken cancellation);
}
