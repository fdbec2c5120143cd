using Qpalm.Fast.Kernels;

namespace Qpalm.Fast.Mpc;

/// <summary>A column-major matrix that can be kept in a field.</summary>
internal readonly struct Matrix(int rows, int columns)
{
    private readonly double[] _values = new double[rows * columns];

    public MatrixView View => new(_values, rows, columns, rows);

    public ref double this[int row, int column] => ref _values[(column * rows) + row];

    public static implicit operator MatrixView(Matrix matrix) => matrix.View;

    public Span<double> Column(int column) => _values.AsSpan(column * rows, rows);
}
