using Qpalm.Fast;
using Qpalm.Fast.Formats;
using Qpalm.Fast.Mpc;

using var solver = new QpalmSolver(MpsFile.Read(args[0]));
SolveResult result = solver.Solve();
Console.WriteLine(result);

// Far from its target, an integrator is pushed back as hard as the bound allows.
using var controller = new MpcController(new MpcProblem
{
    A = new[,] { { 1.0 } },
    B = new[,] { { 1.0 } },
    Horizon = 5,
    StateWeight = SparseMatrix.Diagonal([1]),
    InputWeight = SparseMatrix.Diagonal([1]),
    InputBounds = Bounds.Symmetric(1),
});
double input = controller.Step([10])[0];
Console.WriteLine($"{controller.Result.Status}: input {input}");

bool solves = result.Status == SolveStatus.Solved && Math.Abs(result.Objective + 4.75) < 3e-5;
bool controls = controller.Result.Status == SolveStatus.Solved && Math.Abs(input + 1) < 1e-4;
return solves && controls ? 0 : 1;
