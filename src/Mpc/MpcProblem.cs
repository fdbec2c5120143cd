namespace Qpalm.Fast.Mpc;

/// <summary>
/// Describes a controller for the plant x[k + 1] = A·x[k] + B·u[k] + c. Over a horizon of N steps it minimises
/// ½ Σ (‖x[k] − x̂[k]‖²_Q + ‖u[k] − û[k]‖²_R + ‖u[k] − u[k − 1]‖²_S) + ½ ‖x[N] − x̂[N]‖²_P, where x̂ and û are the references.
/// Weights are whole symmetric matrices. <see cref="MpcController"/> checks and copies everything.
/// </summary>
public sealed record MpcProblem
{
    /// <summary>The state matrix, with a row and a column for each state.</summary>
    public required double[,] A { get; init; }

    /// <summary>The input matrix, with a row for each state and a column for each input.</summary>
    public required double[,] B { get; init; }

    /// <summary>The affine term c, or null for zero.</summary>
    public double[]? Offset { get; init; }

    /// <summary>N, the number of steps to look ahead.</summary>
    public required int Horizon { get; init; }

    /// <summary>Q, positive semidefinite.</summary>
    public required SparseMatrix StateWeight { get; init; }

    /// <summary>R, positive semidefinite. R + S must be positive definite.</summary>
    public required SparseMatrix InputWeight { get; init; }

    /// <summary>S, positive semidefinite, or null for zero.</summary>
    public SparseMatrix? InputRateWeight { get; init; }

    /// <summary>
    /// P, positive semidefinite. Null, the default, takes the LQR cost: that of running the last step's plant
    /// for ever with these weights and no constraints.
    /// </summary>
    public SparseMatrix? TerminalWeight { get; init; }

    /// <summary>Bounds on x[1] … x[N], hard or soft.</summary>
    public Bounds? StateBounds { get; init; }

    /// <summary>Hard bounds on u[0] … u[N − 1].</summary>
    public Bounds? InputBounds { get; init; }

    /// <summary>Hard bounds on u[k] − u[k − 1], where u[−1] is the previous input. They must include zero.</summary>
    public Bounds? InputRateBounds { get; init; }

    /// <summary>General linear constraints on each step's state and input.</summary>
    public StageConstraints? Constraints { get; init; }

    /// <summary>The form of the QP.</summary>
    public MpcForm Form { get; init; }
}
