using System.Runtime.ExceptionServices;

namespace Qpalm.Fast.Native;

/// <summary><c>qpalm_fast_batch</c>: a batch with a handle for each solver. Entering it enters them all.</summary>
internal sealed class BatchHandle : Handle
{
    private readonly QpalmBatch _batch;
    private readonly SolverHandle[] _members;

    public BatchHandle(QpalmBatch batch, in CSettings settings)
    {
        _batch = batch;
        _members = new SolverHandle[batch.Count];
        for (int index = 0; index < _members.Length; index++)
            _members[index] = new SolverHandle(batch[index], settings, inBatch: true);
    }

    public SolverHandle Member(int index) => (uint)index < (uint)_members.Length
        ? _members[index]
        : throw new ArgumentException($"index is {index}, but the batch has {_members.Length} problems.");

    public void Solve()
    {
        ReadOnlySpan<SolveResult> results = _batch.Solve(Cancellation.Begin());
        Cancellation.End();

        Exception? fault = null;
        for (int index = 0; index < _members.Length; index++)
        {
            _members[index].Result = results[index];
            fault ??= _batch.GetError(index);
        }

        if (fault is not null)
            ExceptionDispatchInfo.Throw(fault);
    }

    public override nint Publish()
    {
        foreach (SolverHandle member in _members)
            member.Publish();
        return base.Publish();
    }

    public override void Retire()
    {
        base.Retire();
        foreach (SolverHandle member in _members)
            member.Retire();
        _batch.Dispose();
    }

    public override bool TryEnter()
    {
        int entered = 0;
        while (entered < _members.Length && _members[entered].TryEnter())
            entered++;
        if (entered == _members.Length)
            return true;

        Leave(entered);
        return false;
    }

    public override void Leave() => Leave(_members.Length);

    private void Leave(int count)
    {
        while (count > 0)
            _members[--count].Leave();
    }
}
