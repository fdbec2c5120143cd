namespace Qpalm.Fast.Formats;

/// <summary>The sections of an MPS file that are read.</summary>
internal enum Section
{
    None,
    Name,
    ObjectiveSense,
    ObjectiveName,
    Rows,
    Columns,
    RightHandSide,
    Ranges,
    Bounds,
    QuadObj,
    QMatrix,
    QSection,
    SoftRows,
    SoftBounds,
    End,
}
