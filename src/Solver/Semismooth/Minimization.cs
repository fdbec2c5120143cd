namespace Qpalm.Fast;

/// <summary>How the minimisation of a subproblem ended.</summary>
internal enum Minimization
{
    /// <summary>On the minimiser itself.</summary>
    Exact,

    /// <summary>Within the inner tolerance.</summary>
    CloseEnough,

    /// <summary>Out of steps or of time.</summary>
    Unfinished,

    /// <summary>On a Newton system that could not be solved. The step is not to be taken.</summary>
    IllConditioned,
}
