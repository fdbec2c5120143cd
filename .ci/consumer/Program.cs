using Qpalm.Fast;
using Qpalm.Fast.Formats;

using var solver = new QpalmSolver(MpsFile.Read(args[0]));
SolveResult result = solver.Solve();
Console.WriteLine(result);
return result.Status == SolveStatus.Solved && Math.Abs(result.Objective + 4.75) < 3e-5 ? 0 : 1;
