using Qpalm.Fast.Kernels;

namespace Qpalm.Fast.Mpc;

/// <summary>The dynamics of each stage: x[k + 1] = [A B]·(x[k], u[k]) + c.</summary>
internal sealed class Plant(Layout layout)
{
    private readonly MatrixStack _matrices = new(layout.Horizon, layout.States, layout.NodeSize);
    private readonly Matrix _offsets = new(layout.States, layout.Horizon);

    /// <summary>[A B].</summary>
    public MatrixView Matrices(int stage) => _matrices[stage];

    public Span<double> Offset(int stage) => _offsets.Column(stage);

    /// <summary>Writes x[stage + 1].</summary>
    public void Advance(int stage, Span<double> trajectory)
    {
        Span<double> next = layout.State(trajectory, stage + 1);
        Offset(stage).CopyTo(next);
        Gemv.AddProduct(_matrices[stage], layout.StateAndInput(trajectory, stage), next);
    }

    /// <summary>Writes Φ = [0 0 I; 0 A B], the linear part of z[k + 1] = Φ·(z[k], u[k]).</summary>
    public static void WriteTransition(MatrixView matrices, MatrixView transition)
    {
        int inputs = matrices.Columns - matrices.Rows;
        Dense.Clear(transition);
        Dense.Copy(matrices, transition.Slice(inputs, inputs, matrices.Rows, matrices.Columns));
        for (int i = 0; i < inputs; i++)
            transition[i, matrices.Columns + i] = 1;
    }
}
