using System.CommandLine;
using Qpalm.Fast.Problems;

namespace Qpalm.Fast.Comparison;

internal sealed class PaperSuite() : Suite("paper", "Set-up plus solve on the QPALM paper's random LPs, QPs and ill-conditioned QPs.")
{
    // PIQP's multistage back end sees one dense stage here. Up to this size it can match the dense back end.
    private const int LargestMultistage = 200;

    private static readonly Option<int> Seed = new("--seed") { Description = "Draws other problems of the same families." };

    protected override IEnumerable<Option> Options => [Seed, Lineup.Method];

    protected override IEnumerable<Target> Targets =>
        from kind in (string[])["lp/", "qp/", "cond/"]
        from target in (Target[])[new(kind, 0.7, "daqp", "piqp"), new(kind, 0.25, "qpalm")]
        select target;

    protected override void Run(Benchmark benchmark)
    {
        ColdStart.WarmUp(benchmark);
        var options = new SolveOptions { Method = benchmark.Arguments.GetValue(Lineup.Method) };
        int[] sizes = benchmark.Quick ? [20, 50, 100, 200] : [20, 50, 100, 200, 400, 600];
        double[] kappas = RandomProblems.ConditionNumbers();

        foreach (int n in sizes)
            Measure($"lp/{n:D3}", n, random => RandomProblems.Lp(random, n));
        foreach (int n in sizes)
            Measure($"qp/{n:D3}", n, random => RandomProblems.Qp(random, n));
        for (int i = 0; i < kappas.Length; i += benchmark.Quick ? 6 : 1)
            Measure($"cond/{kappas[i]:0.0e0}", i, random => RandomProblems.Conditioned(random, kappas[i]));

        void Measure(string name, int index, Func<Random, QuadraticProgram> generate)
        {
            if (!benchmark.Includes(name))
                return;
            QuadraticProgram problem = generate(new Random(1000 * benchmark.Arguments.GetValue(Seed) + index));
            var lineup = new Lineup(benchmark, problem, options);
            PiqpBackEnd[] backEnds = problem.VariableCount <= LargestMultistage ? [PiqpBackEnd.Dense, PiqpBackEnd.Multistage] : [PiqpBackEnd.Dense];
            QpSolver[] solvers = [.. lineup.Ours(), .. lineup.Daqp(), .. lineup.Piqp(backEnds), .. lineup.Qpalm(QpalmSystem.Auto)];

            // The time grows as n³, and this gives the largest problems about three runs.
            double seconds = benchmark.Quick ? 0.05 : 0.5 + 3 * solvers.Length * Math.Pow(problem.VariableCount / 600.0, 3);
            benchmark.Record(ColdStart.Compare(name, solvers, seconds));
        }
    }
}
