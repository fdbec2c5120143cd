using BenchmarkDotNet.Attributes;
using Qpalm.Fast.Problems;

namespace Qpalm.Fast.Microbenchmarks;

/// <summary>One step of closed-loop MPC on a chain of masses: new bounds, a warm solve, and the plant's move.</summary>
public class WarmSolve : IDisposable
{
    private const int Horizon = 30;

    /// <summary>Enough steps for the loop to settle and for its rarer paths to be compiled.</summary>
    private const int SettlingSteps = 1000;

    private readonly Random _random = new(1);
    private SparseForm _form = null!;
    private QpalmSolver _solver = null!;
    private double[] _state = [];

    [Params(3, 6)]
    public int Masses { get; set; }

    [GlobalSetup]
    public void SetUp()
    {
        _form = new SparseForm(Plant.MassChain(Masses), Horizon);
        _solver = new QpalmSolver(_form.Data.Initial);
        _state = new double[_form.Plant.StateCount];
        for (int step = 0; step < SettlingSteps; step++)
            Step();
    }

    [GlobalCleanup]
    public void Dispose()
    {
        _solver?.Dispose();
        GC.SuppressFinalize(this);
    }

    /// <summary>A disturbance may make a step infeasible, and the plant then starts again from rest.</summary>
    [Benchmark]
    public SolveStatus Step()
    {
        _form.MoveTo(0, _state);
        _solver.UpdateConstraintBounds(_form.Data.ConstraintLower, _form.Data.ConstraintUpper);
        SolveStatus status = _solver.Solve().Status;
        if (status == SolveStatus.Solved)
            _form.Plant.Advance(_random, 0, _state, _solver.Primal[.._form.Plant.InputCount]);
        else if (status == SolveStatus.PrimalInfeasible)
            Array.Clear(_state);
        else
            throw new InvalidOperationException($"A step ended with {status}.");
        return status;
    }
}
