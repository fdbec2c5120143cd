namespace Qpalm.Fast;

/// <summary>Notices when an error has not fallen by a worthwhile share for a number of iterations.</summary>
internal struct StallDetector(int patience)
{
    private const double WorthwhileShare = 0.9;

    private double _least = double.PositiveInfinity;
    private int _idle;

    public bool IsStalledAt(double error)
    {
        if (error < WorthwhileShare * _least)
            (_least, _idle) = (error, 0);
        return ++_idle > patience || !double.IsFinite(error);
    }
}
