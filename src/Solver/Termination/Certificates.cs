namespace Qpalm.Fast;

/// <summary>On a problem with no solution, the steps of a proximal method tend to a certificate of that.</summary>
internal sealed class Certificates<V>(Arena arena, ScaledProblem<V> problem, IBackend<V> backend)
    where V : unmanaged, ISimd<V>
{
    public InfeasibilityTest<V> Infeasibility { get; } = new(arena, problem, backend);

    public UnboundednessTest<V> Unboundedness { get; } = new(arena, problem, backend);

    public SolveStatus? Find(Direction<V> step, bool isNonconvex = false) =>
        Infeasibility.Proves(step.Y) ? SolveStatus.PrimalInfeasible
        : Unboundedness.Proves(step.X, isNonconvex) ? SolveStatus.DualInfeasible
        : null;
}
