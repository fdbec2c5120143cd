namespace Qpalm.Fast.Mpc;

/// <summary>Checks an <see cref="MpcProblem"/>, but for the values of its weights. Each exception names the property.</summary>
internal static class ProblemCheck
{
    public static Layout Check(MpcProblem problem)
    {
        ArgumentNullException.ThrowIfNull(problem);
        ArgumentNullException.ThrowIfNull(problem.A, nameof(problem.A));
        ArgumentNullException.ThrowIfNull(problem.B, nameof(problem.B));
        ArgumentNullException.ThrowIfNull(problem.StateWeight, nameof(problem.StateWeight));
        ArgumentNullException.ThrowIfNull(problem.InputWeight, nameof(problem.InputWeight));
        ArgumentOutOfRangeException.ThrowIfLessThan(problem.Horizon, 1, nameof(problem.Horizon));
        if (!Enum.IsDefined(problem.Form))
            Require.Fail(nameof(problem.Form), $"Form is {problem.Form}, but must be Auto, Sparse or Condensed.");

        int states = problem.A.GetLength(0), inputs = problem.B.GetLength(1);
        if (states == 0)
            Require.Fail(nameof(problem.A), $"A is empty, but the plant needs at least one state.");
        if (inputs == 0)
            Require.Fail(nameof(problem.B), $"B has no column, but the plant needs at least one input.");
        CheckMatrix(problem.A, states, states, nameof(problem.A));
        CheckMatrix(problem.B, states, inputs, nameof(problem.B));
        if (problem.Offset is not null)
            Require.Finite(problem.Offset, states, nameof(problem.Offset));

        Require.Length(problem.StateBounds?.Count ?? states, states, nameof(problem.StateBounds));
        CheckActuator(problem.InputBounds, inputs, nameof(problem.InputBounds));
        CheckActuator(problem.InputRateBounds, inputs, nameof(problem.InputRateBounds));
        for (int i = 0; problem.InputRateBounds is { } rates && i < inputs; i++)
        {
            if (rates.Lower[i] > 0 || rates.Upper[i] < 0)
                Require.Fail(nameof(problem.InputRateBounds), $"InputRateBounds[{i}] runs from {rates.Lower[i]} to {rates.Upper[i]}, but must include zero.");
        }

        if (problem.Constraints is { } constraints)
        {
            ArgumentNullException.ThrowIfNull(constraints.Bounds, "Constraints.Bounds");
            CheckMatrix(constraints.C, constraints.Bounds.Count, states, "Constraints.C");
            CheckMatrix(constraints.D, constraints.Bounds.Count, inputs, "Constraints.D");
        }

        return new Layout(states, inputs, problem.Horizon);
    }

    /// <summary>Refuses a problem whose matrix entries cannot fit, before the memory for them is taken.</summary>
    public static void CheckSize(double entries, long maxBytes)
    {
        if (entries > Array.MaxLength || entries * sizeof(double) > maxBytes)
            throw new InsufficientMemoryException($"The horizon needs {entries:F0} matrix entries, more than MaxWorkspaceBytes or 32-bit indices allow.");
    }

    /// <summary>Checks the shape and the elements of a matrix, unless it is null.</summary>
    public static void CheckMatrix(double[,]? matrix, int rows, int columns, string name)
    {
        if (matrix is null)
            return;
        if (matrix.GetLength(0) != rows || matrix.GetLength(1) != columns)
            Require.Fail(name, $"{name} is {matrix.GetLength(0)} by {matrix.GetLength(1)}, but must be {rows} by {columns}.");

        int index = 0;
        foreach (double value in matrix)
        {
            if (!double.IsFinite(value))
                Require.Fail(name, $"{name}[{index / columns}, {index % columns}] is {value}, but must be finite.");
            index++;
        }
    }

    private static void CheckActuator(Bounds? bounds, int inputs, string name)
    {
        Require.Length(bounds?.Count ?? inputs, inputs, name);
        if (bounds is { IsSoft: true })
            Require.Fail(name, $"{name} must be hard, since every input returned obeys them. For a soft limit on inputs, use Constraints.");
    }
}
