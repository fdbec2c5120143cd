using Qpalm.Fast.Factorization;

namespace Qpalm.Fast;

/// <summary>One solve from end to end at one vector width: scale what has changed, check convexity, run the strategy, and report.</summary>
internal sealed class Engine<V> : IEngine
    where V : unmanaged, ISimd<V>
{
    /// <summary>A conflict within this share of the tolerance, like the row 0 ≤ −1e-17, is rounding in the data. It is reported only if the solve fails.</summary>
    private const double NegligibleDepth = 1e-3;

    private readonly Budget _budget = new();
    private readonly ScaledProblem<V> _problem;
    private readonly NewtonSystem<V> _system;
    private readonly Progress<V> _progress;
    private readonly Convexity<V> _convexity;
    private readonly Strategy<V> _strategy;
    private readonly Certificates<V> _certificates;
    private readonly LeastViolation<V> _leastViolation;
    private readonly Report<V> _report;
    private Start _start;
    private bool _isScaled, _allowedNonconvex;
    private bool? _isConvex;
    private double? _concavity;

    public Engine(Arena arena, ProblemData data, Answer answer, SymbolicFactor? shared)
    {
        IBackend<V> backend = BackendChoice.Create<V>(arena, data, shared);
        _problem = new ScaledProblem<V>(arena, data, backend);
        _system = new NewtonSystem<V>(arena, data.Layout, backend, _budget);
        _progress = new Progress<V>(arena, _problem, backend, _budget);
        _convexity = new Convexity<V>(_problem, _system);
        _certificates = new Certificates<V>(arena, _problem, _system);
        _strategy = new Strategy<V>(arena, _problem, _system, _progress, _certificates);
        _leastViolation = new LeastViolation<V>(arena, _problem, _system, _progress, _strategy);
        _report = new Report<V>(_problem, _progress, _certificates, _leastViolation.Shifts, answer);
        Synchronize();
    }

    /// <summary>What the iterate holds between solves.</summary>
    private enum Start
    {
        Cold,

        /// <summary>A starting point in the user's units.</summary>
        Unscaled,

        Scaled,

        /// <summary>A scaled starting point whose products with Q and A are still at hand.</summary>
        Measured,
    }

    public SymbolicFactor? Symbolic => _system.Backend.Symbolic;

    public void WarmStart(ReadOnlySpan<double> x, ReadOnlySpan<double> y, ReadOnlySpan<double> z)
    {
        Point<V> point = _progress.Iterate;
        point.Clear();
        x.CopyTo(point.X);
        y.CopyTo(_problem.Layout.RowsOf(point.Y));
        z.CopyTo(point.Y);
        _start = Start.Unscaled;
    }

    public void Reset()
    {
        (_start, _isScaled) = (Start.Cold, false);
        _problem.Data.Changes = Changes.All;
    }

    public SolveResult Solve(in SolverSettings settings, CancellationToken cancellation)
    {
        _budget.Start(settings, cancellation);
        _progress.Observer = settings.Observer;
        _progress.Residuals.Tolerance = (settings.AbsoluteTolerance, settings.RelativeTolerance);
        Synchronize();
        bool isWarm = MeasureStart();
        _start = Start.Cold;    // in case the observer throws

        SolveStatus status = CheckConvexity(settings.AllowNonconvex) ?? Optimize(settings, isWarm, _concavity ?? 0);

        // An interrupted solve goes on from its last iterate. After any other failure the iterate is no guide.
        _start = status switch
        {
            SolveStatus.Solved or SolveStatus.ClosestFeasible => Start.Measured,
            SolveStatus.IterationLimit or SolveStatus.TimeLimit or SolveStatus.Cancelled when isWarm || _budget.Iterations > 0 => Start.Scaled,
            _ => Start.Cold,
        };
        return _report.Write(status, isLocal: _concavity > 0);
    }

    private SolveStatus Optimize(in SolverSettings settings, bool isWarm, double concavity)
    {
        _certificates.Infeasibility.LeastDepth = NegligibleDepth * Math.Max(settings.AbsoluteTolerance, settings.RelativeTolerance);
        SolveStatus status = _strategy.Run(settings.Method, isWarm, concavity);
        if (status == SolveStatus.NumericalError && !_progress.MeasureBest().AreAtRoundingLevel)
        {
            _certificates.Infeasibility.LeastDepth = 0;
            status = _leastViolation.Certify(settings.Method, _certificates.Infeasibility, concavity);
        }

        if (status != SolveStatus.PrimalInfeasible || !settings.ClosestFeasible)
            return status;

        status = _leastViolation.ShiftBounds(settings.Method, _certificates.Infeasibility.Certificate);
        if (status == SolveStatus.Solved)
            status = _strategy.Run(settings.Method, isWarm: true, concavity);
        if (status == SolveStatus.Solved)
            return SolveStatus.ClosestFeasible;

        // Any other answer is measured against the user's own bounds.
        _problem.Load(Changes.Bounds);
        return status == SolveStatus.PrimalInfeasible ? SolveStatus.NumericalError : status;
    }

    /// <summary>Brings the scaled problem up to date with the data. The scaling stays as long as it fits, and the factor with it.</summary>
    private void Synchronize()
    {
        Scaling<V> scaling = _problem.Scaling;
        Changes changes = _problem.Data.Changes;
        _problem.Data.Changes = Changes.None;
        if ((changes & Changes.QuadraticCost) != 0)
            (_isConvex, _concavity) = (null, null);

        bool fits = _isScaled && ((changes & Changes.LinearCost) == 0 || scaling.FitsCost());
        if (!fits || (changes & Changes.Matrices) != 0)
        {
            _system.Backend.Read();
            if (!(fits && scaling.FitsMatrices() && scaling.FitsCost()))
            {
                Rescale();
                changes = Changes.All;
            }

            _system.Backend.Scale(_problem);
            _system.Invalidate();
            if (_start == Start.Measured)
                _start = Start.Scaled;
        }

        _problem.Load(changes);
    }

    private void Rescale()
    {
        if (_start >= Start.Scaled)
        {
            _progress.Iterate.Unscale(_problem.Scaling);
            _start = Start.Unscaled;
        }

        _problem.Scaling.Equilibrate();
        (_isScaled, _concavity) = (true, null);
    }

    /// <summary>Measures the starting point against the present data. False if there is none.</summary>
    private bool MeasureStart()
    {
        Point<V> point = _progress.Iterate;
        if (_start == Start.Cold)
            return false;
        if (_start == Start.Unscaled)
            point.Scale(_problem.Scaling);

        if (_problem.MakeAdmissible(point.Y) || _start != Start.Measured)
            _progress.Residuals.Evaluate(point);
        else
            _progress.Residuals.Reevaluate(point);
        return double.IsFinite(_progress.Residuals.Error);
    }

    /// <summary>Returns a status if the solve cannot go on.</summary>
    private SolveStatus? CheckConvexity(bool allowNonconvex)
    {
        if (allowNonconvex != _allowedNonconvex)
            (_isConvex, _concavity, _allowedNonconvex) = (null, null, allowNonconvex);
        _isConvex ??= _convexity.IsConvex(isForgiving: !allowNonconvex);
        if (_isConvex == false && !allowNonconvex)
            return SolveStatus.Nonconvex;
        if (_isConvex is { } isConvex)
            _concavity ??= isConvex ? 0 : _convexity.BoundConcavity();
        if (_concavity is not null)
            return null;
        _progress.Start();
        return _budget.Limit;
    }
}
