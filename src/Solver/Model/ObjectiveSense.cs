namespace Qpalm.Fast;

/// <summary>The direction in which an objective is optimised.</summary>
public enum ObjectiveSense
{
    /// <summary>The least value is sought.</summary>
    Minimize,

    /// <summary>The greatest value is sought, by minimising the negated objective.</summary>
    Maximize,
}
