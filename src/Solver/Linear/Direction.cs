namespace Qpalm.Fast;

/// <summary>A solution of the Newton system: the step d in x, the step in y, and C·d.</summary>
internal sealed class Direction<V>(Arena arena, Layout layout)
    where V : unmanaged, ISimd<V>
{
    /// <summary>C·d, whose first part is d itself.</summary>
    public Vec<V> Cx { get; } = layout.NewConstraints<V>(arena);

    public Vec<V> Y { get; } = layout.NewConstraints<V>(arena);

    public Vec<V> X => layout.BoundsOf(Cx);

    public void Add(double factor, Direction<V> other)
    {
        Cx.Add(factor, other.Cx);
        Y.Add(factor, other.Y);
    }
}
