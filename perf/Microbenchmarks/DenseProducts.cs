using System.Numerics.Tensors;
using BenchmarkDotNet.Attributes;
using Qpalm.Fast.Kernels;

namespace Qpalm.Fast.Microbenchmarks;

/// <summary>The products of a dense problem with ten constraints for each variable, each constraint a column.</summary>
public class DenseProducts : ArenaBenchmarks
{
    private Buffer<double> _normals, _schur, _scratch, _x, _y, _allActive, _tenthActive;

    [Params(20, 100, 300)]
    public int Variables { get; set; }

    private int Constraints => 10 * Variables;

    private int Stride => (Variables + 7) & -8;

    private MatrixView Normals => new(_normals, Variables, Constraints, Stride);

    private MatrixView Schur => new(_schur, Variables, Variables, Stride);

    [GlobalSetup]
    public void SetUp()
    {
        (_normals, _schur) = (RandomNumbers(Stride * Constraints), RandomNumbers(Stride * Variables));
        (_x, _y) = (RandomNumbers(Variables), RandomNumbers(Constraints));
        (_allActive, _tenthActive) = (RandomNumbers(Constraints), RandomNumbers(Constraints, share: 0.1));
        _scratch = Arena.Take<double>(Gemm.ScratchLength(Variables, Variables, Constraints));
    }

    [Benchmark]
    public void Syrk() => Gemm.AddLowerProduct(1, Normals, _allActive, Schur, _scratch);

    [Benchmark]
    public void SyrkOfATenth() => Gemm.AddLowerProduct(1, Normals, _tenthActive, Schur, _scratch);

    [Benchmark]
    public void Product() => Gemv.AddProduct(Normals, _allActive, _x);

    [Benchmark]
    public void ProductOfATenth() => Gemv.AddProduct(Normals, _tenthActive, _x);

    [Benchmark]
    public void TransposeProduct() => Gemv.TransposeProduct(Normals, _x, _y);

    /// <summary>What the library's one-dimensional routines would cost in place of our kernel.</summary>
    [Benchmark]
    public void TransposeProductByTensorPrimitives()
    {
        MatrixView normals = Normals;
        for (int j = 0; j < normals.Columns; j++)
            _y[j] = TensorPrimitives.Dot(normals.Column(j), _x.Span);
    }
}
