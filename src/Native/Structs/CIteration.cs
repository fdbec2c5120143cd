using System.Runtime.InteropServices;

namespace Qpalm.Fast.Native;

/// <summary><c>qpalm_fast_iteration</c>.</summary>
[StructLayout(LayoutKind.Sequential)]
internal unsafe struct CIteration(in IterationInfo info)
{
    public nuint Size = (nuint)sizeof(CIteration);
    public int Iteration = info.Iteration;
    public SolveMethod Method = info.Method;
    public double Objective = info.Objective;
    public double PrimalResidual = info.PrimalResidual;
    public double DualResidual = info.DualResidual;
    public double DualityGap = info.DualityGap;
    public double ElapsedSeconds = info.Elapsed.TotalSeconds;
}
