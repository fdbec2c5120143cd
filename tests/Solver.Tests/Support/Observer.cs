namespace Qpalm.Fast.Tests;

internal sealed class Observer(Action<IterationInfo> onIteration) : ISolveObserver
{
    public void OnIteration(in IterationInfo info) => onIteration(info);
}
