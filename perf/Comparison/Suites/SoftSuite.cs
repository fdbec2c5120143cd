using Qpalm.Fast.Problems;

namespace Qpalm.Fast.Comparison;

internal sealed class SoftSuite() : Suite("soft", "The median warm step with native soft limits on the states, against our solver on the slack formulation.")
{
    private const string Slack = "slack";

    // The disturbance takes the chain past this limit on most steps.
    private const double TightLimit = 0.75;

    protected override IEnumerable<Target> Targets => [new("soft/", 1, Slack)];

    protected override void Run(Benchmark benchmark)
    {
        foreach ((int masses, int horizon, int steps) in ((int, int, int)[])[(3, 10, 500), (6, 30, 200), (15, 30, 50)])
        {
            foreach ((string penalty, double linear, double quadratic) in ((string, double, double)[])[("linear", 100, 0), ("quadratic", 0, 1000), ("both", 100, 1000)])
            {
                string name = $"soft/{masses}x{horizon}-{penalty}";
                if (!benchmark.Includes(name))
                    continue;
                var form = new SoftForm(Plant.MassChain(masses) with { StateLimit = TightLimit }, horizon, linear, quadratic);
                var loop = new ClosedLoop(form, benchmark.Quick ? steps / 5 : steps);
                QpSolver[] solvers = [new OurSolver(form.Data, new SolveOptions()), new OurSolver(form.WithSlacks, new SolveOptions(), Slack)];
                benchmark.Record(loop.Compare(name, solvers, secondsEach: benchmark.Quick ? 0.03 : 0.3, (solver, answer) => Check(form, solver, answer)));
            }
        }
    }

    // Both answers are checked as answers to the slack formulation.
    private static bool Check(SoftForm form, QpSolver solver, Answer answer)
    {
        (double[] x, double[] y, double[] z) = solver.Name == Slack ? (answer.X, answer.Y, answer.Z) : form.ToSlackAnswer(answer.X, answer.Y, answer.Z);
        return new OptimalityCheck(form.WithSlacks).Passes(x, y, z);
    }
}
