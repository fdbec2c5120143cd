namespace Qpalm.Fast;

/// <summary>The parts of the data that have changed since they were last scaled.</summary>
[Flags]
internal enum Changes
{
    None = 0,
    LinearCost = 1,
    Bounds = 2,
    Penalties = 4,
    QuadraticCost = 8,
    ConstraintMatrix = 16,
    Matrices = QuadraticCost | ConstraintMatrix,
    All = LinearCost | Bounds | Penalties | Matrices,
}
