using Qpalm.Fast.Problems;

namespace Qpalm.Fast.Comparison;

internal sealed class MpcSuite() : Suite("mpc", "The median warm step, update plus solve, of MPC in closed loop.")
{
    private static readonly (int Masses, int Horizon, int Steps)[] Chains = [(3, 10, 1000), (6, 30, 300), (15, 30, 100), (30, 50, 40)];

    protected override IEnumerable<Target> Targets =>
        [new("sparse/", 0.1, "osqp", "piqp", "qpalm"), new("condensed/", 1.5, "daqp"), new("other/", null, "osqp", "piqp", "qpalm", "daqp")];

    protected override void Run(Benchmark benchmark)
    {
        // A quick run leaves out the largest chain, on which the peers take seconds.
        (int Masses, int Horizon, int Steps)[] chains = benchmark.Quick ? Chains[..^1] : Chains;
        foreach ((int masses, int horizon, int steps) in chains)
            Measure($"sparse/{masses}x{horizon}", () => new SparseForm(Plant.MassChain(masses), horizon), steps);
        foreach ((int masses, int horizon, int steps) in chains)
            Measure($"condensed/{masses}x{horizon}", () => new CondensedForm(Plant.MassChain(masses), horizon), steps);
        Measure("other/unstable-4x30", () => new SparseForm(Plant.Pendulums(4), 30), 300);
        Measure("other/unstable-condensed-4x15", () => new CondensedForm(Plant.Pendulums(4), 15), 300);
        Measure("other/varying-6x30", () => new SparseForm(Plant.VaryingChain(6), 30), 200);

        void Measure(string name, Func<MpcForm> build, int steps)
        {
            if (!benchmark.Includes(name))
                return;
            MpcForm form = build();
            var loop = new ClosedLoop(form, benchmark.Quick ? steps / 5 : steps);
            var lineup = new Lineup(benchmark, form.Data, new SolveOptions());
            QpSolver[] peers = form is CondensedForm
                ? lineup.Daqp()
                : [.. lineup.Osqp(), .. lineup.Piqp(PiqpBackEnd.Sparse, PiqpBackEnd.EqualitiesCondensed, PiqpBackEnd.Multistage), .. lineup.Qpalm(QpalmSystem.Kkt, QpalmSystem.Schur)];
            benchmark.Record(loop.Compare(name, [.. lineup.Ours(), .. peers], secondsEach: benchmark.Quick ? 0.03 : 0.7));
        }
    }
}
