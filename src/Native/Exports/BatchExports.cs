using System.Runtime.InteropServices;

namespace Qpalm.Fast.Native;

/// <summary>The C functions on batches.</summary>
internal static unsafe class BatchExports
{
    [UnmanagedCallersOnly(EntryPoint = "qpalm_fast_batch_create")]
    public static Error Create(CProblem* problems, int count, CSettings* settings, int threadCount, nint* batch)
    {
        try
        {
            Arguments.NotNull(batch, nameof(batch));
            *batch = 0;
            CSettings chosen = CSettings.ReadOrDefault(settings);
            var created = new QpalmBatch(ReadProblems(problems, count), chosen.ToSettings(), threadCount);
            *batch = new BatchHandle(created, chosen).Publish();
            return Error.Ok;
        }
        catch (Exception error)
        {
            return LastError.Record(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "qpalm_fast_batch_get_solver")]
    public static Error GetSolver(nint batch, int index, nint* solver)
    {
        try
        {
            Arguments.NotNull(solver, nameof(solver));
            *solver = 0;
            *solver = Handle.Find<BatchHandle>(batch).Member(index).Value;
            return Error.Ok;
        }
        catch (Exception error)
        {
            return LastError.Record(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "qpalm_fast_batch_solve")]
    public static Error Solve(nint batch)
    {
        try
        {
            using Handle.Lease lease = Handle.Enter(batch, out BatchHandle handle);
            handle.Solve();
            return Error.Ok;
        }
        catch (Exception error)
        {
            return LastError.Record(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "qpalm_fast_batch_cancel")]
    public static Error Cancel(nint batch) => SolverExports.Cancel<BatchHandle>(batch);

    [UnmanagedCallersOnly(EntryPoint = "qpalm_fast_batch_destroy")]
    public static Error Destroy(nint batch) => SolverExports.Destroy<BatchHandle>(batch);

    private static QuadraticProgram[] ReadProblems(CProblem* problems, int count)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(count);

        // The array's stride is the size of the caller's version of the struct.
        long stride = Arguments.SizeOf(problems, "problems[0]");
        var read = new QuadraticProgram[count];
        for (int k = 0; k < count; k++)
        {
            try
            {
                read[k] = Arguments.Read((CProblem*)((byte*)problems + k * stride), "problem").ToProblem();
            }
            catch (ArgumentException error)
            {
                throw new ArgumentException($"problems[{k}]: {error.Message}", error);
            }
        }

        return read;
    }
}
