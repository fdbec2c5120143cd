namespace Qpalm.Fast;

/// <summary>Follows the progress of a solve.</summary>
public interface ISolveObserver
{
    /// <summary>
    /// Called on the solving thread for the starting point, each outer iteration and each barrier step.
    /// It must not call the solver. An exception ends the solve, and the next one starts cold.
    /// </summary>
    void OnIteration(in IterationInfo info);
}
