namespace Qpalm.Fast.Mpc;

/// <summary>Picks the form by the matrix entries that one Newton step passes over, never by the clock.</summary>
internal static class FormChoice
{
    /// <summary>How many dense entries can be passed over in the time of one entry of a sparse factor.</summary>
    private const double SparseEntryCost = 2;

    /// <summary>The vector work for one variable or row, in dense entries.</summary>
    private const double ElementCost = 30;

    /// <summary>The feedback law leaves alone an unstable mode that has no weight. Past this growth, condensing costs too many digits.</summary>
    private const double MaxAmplification = 1e4;

    public static IQpForm Create(MpcForm form, Model model, FeedbackLaw law, long maxBytes)
    {
        Layout layout = model.Layout;
        double horizon = layout.Horizon, nx = layout.States, nu = layout.Inputs, rows = model.Limits.Rows.Bounded.Length;
        double variables = horizon * nu, denseRows = horizon * (rows + model.Limits.Nodes.Bounded.Length);
        double denseEntries = variables * (variables + denseRows);
        double sparseEntries = horizon * nx * ((3 * nx) + (2 * nu) + rows);
        double condensedCost = denseEntries + (ElementCost * (variables + denseRows));
        double sparseCost = (SparseEntryCost * sparseEntries) + (ElementCost * horizon * (nu + (2 * nx) + rows));

        if (form == MpcForm.Sparse || (form == MpcForm.Auto && sparseCost <= condensedCost))
            return new SparseForm(model);

        ProblemCheck.CheckSize(denseEntries, maxBytes);
        var condensed = new CondensedForm(model, law);
        if (condensed.IsInRange && (form == MpcForm.Condensed || condensed.Amplification <= MaxAmplification))
            return condensed;
        if (form == MpcForm.Condensed)
            Require.Fail(nameof(MpcProblem.Form), $"The condensed form overflows: the plant has an unstable mode that the inputs or the weights do not reach. Use the sparse form.");
        return new SparseForm(model);
    }
}
