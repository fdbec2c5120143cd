using static Qpalm.Fast.Formats.Tests.Sample;

namespace Qpalm.Fast.Formats.Tests;

public class WarningTests
{
    [Theory]
    [InlineData("RANGES", " other sum 99| other cap 99|RANGES", 19, "set 'other' is ignored")]
    [InlineData("BOUNDS", " other sum 99|BOUNDS", 21, "set 'other' is ignored")]
    [InlineData("QUADOBJ", " UP other y 99|QUADOBJ", 24, "set 'other' is ignored")]
    [InlineData(" rhs cost", " cost", 16, "part of set 'rhs'")]
    [InlineData(" UP bnd x 8", " UP bnd x 99| UP bnd x 8", 23, "second bound")]
    [InlineData("BOUNDS", " rng cost 1|BOUNDS", 21, "range of N row")]
    [InlineData("BOUNDS", "*@EXACT cap 11|BOUNDS", 21, "does not agree")]
    [InlineData("ENDATA", "ENDATA|Best regards,|me", 29, "after ENDATA")]
    [InlineData("NAME", "*SENSE:Maximize|NAME", 1, "no OBJSENSE")]
    public void What_is_left_out_is_named_once_with_its_line(string from, string to, int line, string cause)
    {
        var warnings = new List<string>();
        AssertSame(Problem, Read(With(from, to), warnings));
        Assert.StartsWith($"test.mps, line {line}: ", Assert.Single(warnings));
        Assert.Contains(cause, warnings[0]);
    }

    [Fact]
    public void A_negative_upper_bound_frees_the_lower_side()
    {
        var warnings = new List<string>();
        QuadraticProgram problem = Read(With("UP bnd x 8", "UP bnd x -8"), warnings);
        Assert.Equal((-Inf, -8), (problem.VariableLower[0], problem.VariableUpper[0]));
        Assert.StartsWith("test.mps, line 22: column 'x' has a negative upper bound", Assert.Single(warnings));
    }

    [Fact]
    public void A_symmetric_QSECTION_is_the_whole_matrix()
    {
        var warnings = new List<string>();
        QuadraticProgram problem = Read(With("QUADOBJ", "QSECTION| y x 1"), warnings);
        Assert.Equal(MatrixPart.Whole, problem.QuadraticPart);
        Assert.Equal([2.0, 1, 1, 4], problem.QuadraticCost.Values);
        Assert.Contains("both triangles", Assert.Single(warnings));
    }

    [Fact]
    public void A_line_that_fits_both_formats_is_read_as_free()
    {
        var warnings = new List<string>();
        AssertSame(Problem, Read(With(" rhs sum 4| rhs cap 10", "    sum 4     cap       10"), warnings));
        Assert.Contains("fixed format", Assert.Single(warnings));
    }
}
