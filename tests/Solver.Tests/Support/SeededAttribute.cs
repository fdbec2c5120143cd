using FsCheck.Xunit;

namespace Qpalm.Fast.Tests;

/// <summary>A property that sees the same <see cref="Trial"/>s in every run.</summary>
[AttributeUsage(AttributeTargets.Method)]
public sealed class SeededAttribute : PropertyAttribute
{
    public SeededAttribute(int trials = 60)
    {
        MaxTest = trials;
        Replay = "20190411,1009";
        Arbitrary = [typeof(Trial)];
        QuietOnSuccess = true;
    }
}
