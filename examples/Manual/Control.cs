using Qpalm.Fast.Mpc;

namespace Qpalm.Fast.Manual;

/// <summary>The code of docs/mpc.md.</summary>
public static class Control
{
    public static void Run()
    {
        // <mpc-loop>
        using var controller = new MpcController(new MpcProblem
        {
            A = new[,] { { 1, 0.1 }, { 0, 1 } },   // position and speed, every 0.1 s
            B = new[,] { { 0.005 }, { 0.1 } },     // the input is an acceleration
            Horizon = 20,
            StateWeight = SparseMatrix.Diagonal([10, 1]),
            InputWeight = SparseMatrix.Diagonal([0.1]),
            StateBounds = Bounds.Symmetric(5, 0.8).Soften(linear: 1000),
            InputBounds = Bounds.Symmetric(1),
        });
        controller.SetReference([2, 0]);

        double position = 0, speed = 0;
        for (int tick = 0; tick < 60; tick++)
        {
            double u = controller.Step([position, speed])[0];
            (position, speed) = (position + (0.1 * speed) + (0.005 * u), speed + (0.1 * u));
        }

        Console.WriteLine($"{controller.Result.Status}: position {position:F2}");
        // </mpc-loop>

        // <mpc-varying>
        double[,] a = { { 1, 0.1 }, { 0, 1 } }, b = { { 0.005 }, { 0.1 } };
        for (int k = 0; k < controller.Horizon; k++)
        {
            a[1, 1] = 1 - (0.002 * k);   // drag that grows along the horizon
            controller.SetPlant(k, a, b, offset: [0, -0.01]);
            controller.SetStateReference(k + 1, [2 + (0.05 * (k + 1)), 0.5]);
        }

        controller.Settings = controller.Settings with { TimeLimit = TimeSpan.FromMilliseconds(50) };
        ReadOnlySpan<double> input = controller.Step([position, speed]);
        if (controller.Result.Status != SolveStatus.Solved)
            Console.Error.WriteLine($"{controller.Result.Status}: applying the fallback input {input[0]}");
        // </mpc-varying>
    }
}
