namespace Qpalm.Fast.Tests;

public class CallSequenceTests
{
    [Fact]
    public void No_sequence_of_public_calls_corrupts_a_solver()
    {
        const int Sequences = 1500;
        int solves = 0;
        for (int seed = 0; seed < Sequences; seed++)
        {
            Exception error = Record.Exception(() => solves += new CallSequence(new Random(seed)).Run());
            Assert.True(error is null, $"Seed {seed}: {error}");
        }

        Assert.InRange(solves, Sequences / 2, int.MaxValue);
    }
}
