namespace Qpalm.Fast;

/// <summary>What the last solve returned, in the user's units. These are ordinary arrays, so a span of one outlives the solver safely.</summary>
internal sealed class Answer(int variables, int rows)
{
    public double[] Primal { get; } = new double[variables];

    public double[] ConstraintDuals { get; } = new double[rows];

    public double[] BoundDuals { get; } = new double[variables];

    public double[] ConstraintShifts { get; } = new double[rows];
}
