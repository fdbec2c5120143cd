using System.Runtime.InteropServices;
using Qpalm.Fast.Problems;

namespace Qpalm.Fast.Comparison;

/// <summary>DAQP 0.9.1, at its default settings, whose primal tolerance is 1e-6. It keeps its active set between solves.</summary>
internal sealed unsafe class DaqpPeer : Peer
{
    // DAQPWorkspace is opaque to us: it starts as zeros, and takes about 300 bytes.
    private const int WorkspaceBytes = 1024;
    private const int Optimal = 1, UpdateMatrix = 2, UpdateCost = 4, UpdateBounds = 8;

    private readonly delegate* unmanaged<Input*, byte*, double*, int> _setUp;
    private readonly delegate* unmanaged<int, byte*, Input*, int> _update;
    private readonly delegate* unmanaged<Result*, byte*, void> _solve;
    private readonly delegate* unmanaged<byte*, void> _freeWorkspace, _freeProblem;
    private readonly int[] _rows, _bounded;
    private readonly PeerMatrix _a;
    private readonly Input* _input;
    private readonly Result* _result;
    private readonly byte* _workspace;
    private bool _ready;

    public DaqpPeer(PeerLibrary library, MutableProblem data, SolveOptions options)
        : base("daqp", "", data, options)
    {
        _setUp = (delegate* unmanaged<Input*, byte*, double*, int>)library["setup_daqp"];
        _update = (delegate* unmanaged<int, byte*, Input*, int>)library["daqp_update_ldp"];
        _solve = (delegate* unmanaged<Result*, byte*, void>)library["daqp_solve"];
        _freeWorkspace = (delegate* unmanaged<byte*, void>)library["free_daqp_workspace"];
        _freeProblem = (delegate* unmanaged<byte*, void>)library["free_daqp_ldp"];

        // The bounds of a leading run of variables come first, and then those of the rows.
        (_rows, _bounded) = (Range(M), Range(Range(N, IsBounded).LastOrDefault(-1) + 1));
        int count = _bounded.Length + M;
        _a = PeerMatrix.Constraints(Memory, Problem.Constraints, _rows, [], dense: true);
        _input = Memory.Copy(new Input
        {
            N = N,
            Constraints = count,
            Bounds = _bounded.Length,
            Q = Problem.QuadraticCost.EntryCount == 0 ? null : PeerMatrix.Cost(Memory, Problem, dense: true).Values,
            Cost = LinearCost,
            A = _a.Values,
            Upper = Memory.New<double>(count),
            Lower = Memory.New<double>(count),
        });
        GatherBounds(Problem.VariableLower, _bounded, _input->Lower);
        GatherBounds(Problem.VariableUpper, _bounded, _input->Upper);
        _result = Memory.Copy(new Result { X = Memory.New<double>(N), Multipliers = Memory.New<double>(count) });
        _workspace = Memory.New<byte>(WorkspaceBytes);
    }

    public override (string Name, long Count)[] Effort => [("iterations", _result->Iterations)];

    public override void Load()
    {
        base.Load();
        GatherBounds(Data.ConstraintLower, _rows, _input->Lower + _bounded.Length);
        GatherBounds(Data.ConstraintUpper, _rows, _input->Upper + _bounded.Length);
        if (Data.Varies(ProblemParts.ConstraintValues))
            _a.Load(Data.ConstraintValues);
    }

    public override void SetUp() => _ready = _setUp(_input, _workspace, null) >= 0;

    public override void Update() =>
        _update(UpdateBounds | (Data.Varies(ProblemParts.LinearCost) ? UpdateCost : 0) | (Data.Varies(ProblemParts.ConstraintValues) ? UpdateMatrix : 0), _workspace, _input);

    public override bool Solve()
    {
        if (_ready)
            _solve(_result, _workspace);
        return _ready && _result->Status == Optimal;
    }

    public override Answer ReadAnswer() =>
        new(Read(_result->X, N), Read(_result->Multipliers + _bounded.Length, M), Scatter(_result->Multipliers, _bounded, N));

    public override void TearDown()
    {
        if (_ready)
        {
            _freeWorkspace(_workspace);
            _freeProblem(_workspace);
        }
        _ready = false;
        NativeMemory.Clear(_workspace, WorkspaceBytes);
    }

    [StructLayout(LayoutKind.Sequential, Size = 80)]
    private struct Input
    {
        public int N, Constraints, Bounds;
        public double* Q, Cost, A, Upper, Lower;
    }

    [StructLayout(LayoutKind.Explicit, Size = 64)]
    private struct Result
    {
        [FieldOffset(0)] public double* X;
        [FieldOffset(8)] public double* Multipliers;
        [FieldOffset(32)] public int Status;
        [FieldOffset(36)] public int Iterations;
    }
}
