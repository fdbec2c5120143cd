namespace Qpalm.Fast.Native;

/// <summary>A struct of qpalm_fast.h. It starts with its size, and later versions may append fields.</summary>
internal interface IGrowable
{
    /// <summary>Its size in the first release, and so the least that a caller may give.</summary>
    static abstract int FirstSize { get; }
}
