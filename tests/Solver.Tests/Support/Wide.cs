namespace Qpalm.Fast.Tests;

/// <summary>A sum of products in about twice the precision of a double.</summary>
internal struct Wide
{
    private double _high;
    private double _low;

    public readonly double Value => _high + _low;

    public void Add(double a, double b = 1)
    {
        double product = a * b, sum = _high + product, carried = sum - _high;
        _low += (_high - (sum - carried)) + (product - carried) + Math.FusedMultiplyAdd(a, b, -product);
        _high = sum;
    }

    public void Add(Wide a, double b = 1)
    {
        Add(a._high, b);
        Add(a._low, b);
    }

    public readonly double Minus(double value)
    {
        Wide difference = this;
        difference.Add(-value);
        return difference.Value;
    }
}
