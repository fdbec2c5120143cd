using System.Runtime.InteropServices;

namespace Qpalm.Fast.Native;

/// <summary>The C functions that create, run and destroy a solver.</summary>
internal static unsafe class SolverExports
{
    [UnmanagedCallersOnly(EntryPoint = "qpalm_fast_default_settings")]
    public static Error DefaultSettings(CSettings* settings)
    {
        try
        {
            Arguments.Write(CSettings.Default, settings, nameof(settings));
            return Error.Ok;
        }
        catch (Exception error)
        {
            return LastError.Record(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "qpalm_fast_create")]
    public static Error Create(CProblem* problem, CSettings* settings, nint* solver)
    {
        try
        {
            Arguments.NotNull(solver, nameof(solver));
            *solver = 0;
            CSettings chosen = CSettings.ReadOrDefault(settings);
            var created = new QpalmSolver(Arguments.Read(problem, nameof(problem)).ToProblem(), chosen.ToSettings());
            *solver = new SolverHandle(created, chosen, inBatch: false).Publish();
            return Error.Ok;
        }
        catch (Exception error)
        {
            return LastError.Record(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "qpalm_fast_destroy")]
    public static Error Destroy(nint solver) => Destroy<SolverHandle>(solver);

    [UnmanagedCallersOnly(EntryPoint = "qpalm_fast_solve")]
    public static Error Solve(nint solver, CResult* result)
    {
        try
        {
            using Handle.Lease lease = Handle.Enter(solver, out SolverHandle handle);
            if (result is not null)
                Arguments.SizeOf(result, nameof(result));
            handle.Solve();
            if (result is not null)
                Arguments.Write(new CResult(handle.Result), result, nameof(result));
            return Error.Ok;
        }
        catch (Exception error)
        {
            return LastError.Record(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "qpalm_fast_cancel")]
    public static Error Cancel(nint solver) => Cancel<SolverHandle>(solver);

    internal static Error Destroy<T>(nint handle)
        where T : Handle
    {
        try
        {
            if (handle != 0)
                Handle.Find<T>(handle).Destroy();
            return Error.Ok;
        }
        catch (Exception error)
        {
            return LastError.Record(error);
        }
    }

    internal static Error Cancel<T>(nint handle)
        where T : Handle
    {
        try
        {
            Handle.Find<T>(handle).Cancellation.Cancel();
            return Error.Ok;
        }
        catch (Exception error)
        {
            return LastError.Record(error);
        }
    }
}
