using Metriplex.Integrators.Equations;
using Metriplex.Kernels;
using Metriplex.LinearAlgebra;
using Metriplex.LinearAlgebra.Factorizations;
using Metriplex.Problems;
using Metriplex.Sides;
using Metriplex.Solvers;

namespace Metriplex.Integrators.Evaluation;

/// <summary>The equations of a step as a nonlinear system, whose parameter is the step size.</summary>
internal sealed class StepSystem : INonlinearSystem
{
    private readonly StepEquations equations;
    private readonly BlockVector residuals;
    private readonly StepConstraints constraints;
    private readonly FusedTerms[] fused;
    private readonly TermEvaluator core;
    private readonly (TermEvaluator Terms, int[] Blocks)[] subproblems;
    private readonly MovingSides sides;
    private bool[,]? couplings;

    /// <summary>
    /// Starts with the unknowns of a step of no length, since J or G may well be singular where a mixed variable is zero.
    /// </summary>
    public StepSystem(StepEquations equations, DirichletRows rows, State start)
    {
        this.equations = equations;
        Storage = new StepStorage(equations);
        residuals = Unknowns.Similar();
        sides = new MovingSides(Storage);
        constraints = new StepConstraints(Storage, rows, sides);
        IEnumerable<MatrixTerm> independent = equations.Subproblems.Prepend(equations.Core)
            .SelectMany(terms => terms.Matrices.Where(term => IsIndependent(term, terms)));
        fused = FusedTerms.Group(independent, Storage, residuals);
        core = Bind(equations.Core);
        subproblems = Array.ConvertAll(equations.Subproblems, terms => (Bind(terms), terms.Equations.Select(Storage.BlockOf).ToArray()));
        Blocks = Array.ConvertAll(equations.Unknowns, Describe);
        ResidualCost = core.Cost + subproblems.Sum(subproblem => subproblem.Terms.Cost) + fused.Sum(terms => terms.Cost);
        Size = Problem.Size;
        SetToRest(start);
    }

    public StepStorage Storage { get; }

    public BlockVector Unknowns => Storage.Values;

    public UnknownBlock[] Blocks { get; }

    public int PrimaryCount => equations.Increments.Length;

    public int CoupledCount => equations.Core.Equations.Count;

    public bool HasSeveralQuantities => Problem.FieldCount > 1;

    public double Parameter => Storage.Interval.Size;

    public ProblemSize Size { get; }

    public double ResidualCost { get; }

    public bool HasFiniteSource => core.HasFiniteLoads;

    private Discretization Problem => equations.Problem;

    /// <summary>Makes these the equations of the step over an interval of time.</summary>
    public void SetInterval(StepInterval interval)
    {
        Storage.Interval = interval;
        sides.Update();
    }

    public void SetDirichletValues() => sides.Impose();

    public BlockVector EvaluateResiduals(Action<int, DofVector>? onSubproblem)
    {
        constraints.Impose(EvaluateUnconstrained(onSubproblem));
        return residuals;
    }

    /// <summary>
    /// The residuals before Dirichlet conditions replace any. At a solution, those that they replace are minus reactions.
    /// </summary>
    public BlockVector EvaluateUnconstrained(Action<int, DofVector>? onSubproblem = null)
    {
        residuals.Clear();
        constraints.CentreMultipliers();
        foreach (FusedTerms terms in fused)
        {
            terms.Add(Parameter);
        }

        foreach ((TermEvaluator terms, int[] blocks) in subproblems)
        {
            terms.Add(Parameter);
            foreach (int block in blocks)
            {
                onSubproblem?.Invoke(block, residuals.Blocks[block]);
            }
        }

        core.Add(Parameter);
        return residuals;
    }

    public BlockPattern JacobianPattern(int blocks) =>
        BlockPattern.Of(blocks, (row, column) =>
            Problem.Assembler.Matrices(equations.Unknowns[row].Space, equations.Unknowns[column].Space).Pattern);

    public bool Couples(int row, int column) => (couplings ??= StepCouplings.Find(Storage, constraints))[row, column];

    public Condensation? Condense(int[] members) =>
        EliminableUnknowns.Find(Storage, constraints, JacobianPattern(members[^1] + 1).Part(members), members);

    public IJacobian CreateJacobian(int blocks, IEnumerable<int[]> interleaved) =>
        new StepJacobian(Storage, constraints, new BlockMatrix(JacobianPattern(blocks), Couples, interleaved));

    /// <summary>Writes the end of the path to a state. An auxiliary field that has no increments is left alone.</summary>
    public void WriteEnd(State end)
    {
        end.Time = Storage.Interval.End;
        for (int block = 0; block < end.Blocks.Length; block++)
        {
            foreach (Unknown increment in equations.Path.Increments(block) ?? [])
            {
                DofVector sum = increment.Stage == 0 ? increment.Start! : end.Blocks[block];
                end.Blocks[block].Set(1, sum, equations.Path.Weight(increment), Storage[increment]);
            }
        }
    }

    /// <summary>Whether a term reads no subproblem that may be corrected before the turn of its own equation comes.</summary>
    private static bool IsIndependent(MatrixTerm term, TermList terms) =>
        term.Argument.Terms.All(read => read.Operand is not Unknown { Solver: not null } unknown || terms.Equations.Contains(unknown));

    private TermEvaluator Bind(TermList terms)
    {
        var evaluator = new TermEvaluator(Storage, terms, residuals, leftOut: fused.SelectMany(group => group.Terms));
        evaluator.ExpectManyEvaluations();
        return evaluator;
    }

    private UnknownBlock Describe(Unknown unknown) => new(
        unknown.Dirichlet,
        unknown.Start,
        unknown.Solver,
        IsElliptic: unknown.Solver is not null && Problem.Auxiliaries[unknown.Slot.Index] is { Smooths: true, OperatorVaries: false },
        equations.MassOf(unknown).TypicalDiagonal)
    {
        IsMultiplier = unknown.Slot.Role == Role.Multiplier,
        Mass = equations.MassOf(unknown).Matrix,
        NodalComponents = unknown.Space.NodalComponents,
    };

    private void SetToRest(State start)
    {
        var variations = equations.Functionals.ToDictionary(mixed => mixed.Role, mixed => new Variation(Problem, mixed.Functional, start));
        foreach (Unknown unknown in equations.Unknowns.Where(unknown => unknown.Start is null && unknown.Slot.Role != Role.Multiplier))
        {
            Storage[unknown].CopyFrom(unknown.Slot.Role switch
            {
                Role.Auxiliary => start.Find(unknown.Slot),
                Role.Adjoint => variations[unknown.Functional].Adjoints[unknown.Slot.Index],
                _ => variations[unknown.Functional].Mixed[unknown.Slot.Index],
            });
        }
    }
}
