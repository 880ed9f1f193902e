using Metriplex.Assemblers;
using Metriplex.Kernels;
using Metriplex.LinearAlgebra;
using Metriplex.Problems;

namespace Metriplex.Integrators.Equations;

/// <summary>Describes the equations of one step, M Kᵢ = Δt (J b + G c + f)ᵢ, with all that they depend on.</summary>
/// <remarks>A residual is the right side of its equation minus the left.</remarks>
internal sealed class StepEquations
{
    public StepEquations(Discretization problem, StepPlan plan, State start)
    {
        (Problem, Plan) = (problem, plan);
        Path = new StepPath(problem, start, plan.Rule(plan.Stages));
        Increments = [.. Enumerable.Range(0, problem.FieldCount).SelectMany(field => Path.Increments(field)!)];
        (Core, Metric) = (new TermList(problem.Spaces), new TermList(problem.Spaces));
        Inertia = new StepInertia(problem, plan, Path);
        Masses = Array.ConvertAll(problem.InnerProducts, product => product.At(start));
        for (int field = 0; field < problem.FieldCount; field++)
        {
            Inertia.AddEquations(Core, Path.Increments(field)!, Path.Stages);
        }

        Functionals = [.. new[] { Declare(Role.DeltaH, problem.J), Declare(Role.DeltaS, problem.G) }.OfType<MixedVariables>()];
        AddOperator(Core, problem.J, Role.DeltaH);
        AddOperator(Core, problem.G, Role.DeltaS);
        AddOperator(Metric, problem.G, Role.DeltaS);
        AddSource(Core, problem.Source);
        var multipliers = new StepMultipliers(problem, plan, Path, Core);
        multipliers.HoldIncrements();
        Array.ForEach(Functionals, multipliers.Project);
        Balances = Array.ConvertAll(Functionals, mixed => Array.ConvertAll(Increments, mixed.OfStage));
        Inexact = [.. Functionals.Select(mixed => mixed.Inexact).OfType<AveragedGradient>(), .. CasimirsOfWeights()];
        Subproblems =
            [.. Path.AuxiliaryEquations.Concat(Functionals.SelectMany(mixed => mixed.AdjointEquations))
                .Where(terms => terms.Equations.Count > 0)];
        Unknowns = [.. Core.Equations, .. Subproblems.SelectMany(terms => terms.Equations)];
    }

    public Discretization Problem { get; }

    public StepPlan Plan { get; }

    public StepPath Path { get; }

    /// <summary>The increments of the fields: all stages of the first field, then of the next.</summary>
    public Unknown[] Increments { get; }

    /// <summary>The increments of the fields, then the mixed variables and multipliers, then auxiliary fields and adjoints.</summary>
    public Unknown[] Unknowns { get; }

    /// <summary>The equations of the increments, the mixed variables and the multipliers.</summary>
    public TermList Core { get; }

    /// <summary>The equations of auxiliary fields and adjoints, each after those that it reads.</summary>
    public TermList[] Subproblems { get; }

    /// <summary>The terms of G in <see cref="Core"/>, once more by themselves.</summary>
    public TermList Metric { get; }

    /// <summary>The mixed variables of H and of S, of those that the step reads.</summary>
    public MixedVariables[] Functionals { get; }

    /// <summary>For each of <see cref="Functionals"/>: what each increment's equation is tested with to give its balance.</summary>
    public LinearCombination[][] Balances { get; }

    /// <summary>The averages that must be checked after each step.</summary>
    public AveragedGradient[] Inexact { get; }

    public StepInertia Inertia { get; }

    /// <summary>Each field's M at the state that these equations were made for, which gives them their scale.</summary>
    public MassMatrix[] Masses { get; }

    public MassMatrix MassOf(Unknown unknown) =>
        unknown.Solver is null && unknown.Slot.Role != Role.Multiplier ? Masses[unknown.Slot.Index] : Problem.Assembler.Mass(unknown.Space);

    public MixedVariables? MixedVariablesOf(Role functional) => Array.Find(Functionals, mixed => mixed.Role == functional);

    /// <summary>Refuses these equations if their solver would not fit in memory, on this mesh or on one of so many nodes.</summary>
    /// <remarks>Auxiliary fields are not counted, as the solver may treat them apart.</remarks>
    public void CheckMemory(int? nodes = null)
    {
        DiscreteSpace plain = Problem.Spaces.Distinct[0];
        if (Core.Equations.All(unknown => unknown.Space.IsPlain))
        {
            Problem.Spaces.Context.Memory.CheckSteps(
                Problem.Size with { Nodes = nodes ?? plain.DofCount }, Plan.Order, Core.Equations.Count);
            return;
        }

        double cells = (double)Problem.Mesh.CellCount * (nodes ?? plain.DofCount) / plain.DofCount;
        SpaceKernels?[] blocks = [.. Core.Equations.Select(unknown => unknown.Space.Kind)];
        SystemCounts counts = SystemSize.Of(Problem.Mesh.Dimension, cells, plain.Element.Degree, blocks, Problem.Constraints is not null);
        Problem.Spaces.Context.Memory.CheckSystem(counts, Plan.Order);
    }

    /// <summary>Adds J or G, or some terms of one, to the equations of the increments.</summary>
    public void AddOperator(TermList terms, DiscreteForm form, Role argument) => AddRates(terms, form, Plan.Operators, argument);

    /// <summary>Likewise the source. Mixed variables have values only at the points of the operators.</summary>
    public void AddSource(TermList terms, DiscreteForm form) =>
        AddRates(terms, form, Problem.Source.Reads.Any(IsMixed) ? Plan.Operators : Plan.Source, default);

    private static bool IsMixed(Slot slot) => slot.Role is Role.DeltaH or Role.DeltaS;

    private MixedVariables? Declare(Role role, DiscreteForm applied) =>
        applied.Reads.Any() || Problem.J.Reads.Concat(Problem.G.Reads).Concat(Problem.Source.Reads).Any(slot => slot.Role == role)
            ? new MixedVariables(Problem, role, Path, Plan, Inertia, Core)
            : null;

    private void AddRates(TermList terms, DiscreteForm form, int points, Role argument)
    {
        foreach ((int point, PathSample sample) in Plan.Rule(points).Samples().Index())
        {
            terms.Add(
                form,
                slot => slot.Role == Role.Trial || IsMixed(slot)
                    ? MixedVariablesOf(IsMixed(slot) ? slot.Role : argument)!.At(slot.Index, point)
                    : Path.At(slot, sample),
                sample.Tau,
                field => Path.Stages.Spread(Path.Increments(field), sample),
                timed: true);
        }
    }

    /// <summary>
    /// The gradient of a Casimir is M g. So if g stands still and M does not, the Casimir is kept as well as M is averaged.
    /// </summary>
    private IEnumerable<AveragedGradient> CasimirsOfWeights()
    {
        bool IsInexact(InnerProduct product) => product is { Constant: null, Degree: null };
        foreach ((int quantity, LawKernels law) in Problem.Kernels.Laws.Index())
        {
            if (!Plan.KeepsBalances || law.Variation is not null
                || !law.Gradient.Index().Any(part => part.Item is not null && IsInexact(Problem.InnerProducts[part.Index])))
            {
                continue;
            }

            DofVector[] Mixed(State state) => new StateProbe(Problem, state).Interpolate(law.Gradient);
            DofVector[] Gradient(State state) => [.. Mixed(state).Zip(Problem.InnerProducts, (mixed, mass) => mass.Apply(state, mixed))];
            yield return new AveragedGradient(Averaged.Weights, quantity, Terms: null, Gradient);
        }
    }
}
