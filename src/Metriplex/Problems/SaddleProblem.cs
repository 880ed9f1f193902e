using Metriplex.Assemblers;
using Metriplex.Kernels;
using Metriplex.LinearAlgebra;
using Metriplex.LinearAlgebra.Factorizations;
using Metriplex.LinearAlgebra.Saddles;
using Metriplex.Solvers;
using Metriplex.Solvers.Plans;

namespace Metriplex.Problems;

/// <summary>M x − Bᵀ λ = f and B x = g, for the fields that some constraints hold, with x = 0 at given degrees of freedom.</summary>
internal sealed class SaddleProblem
{
    // With more unknowns, complete factors take longer than the few solves of a run do by iteration.
    private const int MostFactoredInSolid = 30_000;
    private const int MostFactored = 300_000;

    // Three passes of refinement then reach round-off.
    private const double IterationTolerance = 1e-6;

    private readonly Discretization problem;
    private readonly int[] fields;
    private readonly DiscreteSpace[] spaces;
    private readonly BlockMatrix matrix;
    private readonly bool varies;
    private BlockSolver? solver;

    /// <param name="problem">The problem.</param>
    /// <param name="constraints">The constraints.</param>
    /// <param name="dirichlet">For each field that they hold, by its number.</param>
    /// <param name="onSides">What the multipliers make of x at some of those degrees of freedom. It is zero at the others.</param>
    public SaddleProblem(Discretization problem, DiscreteConstraint[] constraints, int[][] dirichlet, SideDirection[] onSides)
    {
        (this.problem, Constraints, Dirichlet, OnSides) = (problem, constraints, dirichlet, onSides);
        fields = [.. constraints.SelectMany(constraint => constraint.Fields).Distinct().Order()];
        spaces = [.. fields.Select(problem.Dofs.SpaceOf), .. constraints.Select(constraint => constraint.Space)];
        var pattern = BlockPattern.Of(spaces.Length, (row, column) => problem.Assembler.Matrices(spaces[row], spaces[column]).Pattern);
        matrix = new BlockMatrix(pattern, Couples, together: fields.Select((_, block) => (int[])[block]));
        varies = fields.Any(field => problem.InnerProducts[field].Constant is null)
            || constraints.Any(held => held.Tangent.Varying.Count > 0);
    }

    public DiscreteConstraint[] Constraints { get; }

    public int[][] Dirichlet { get; }

    public SideDirection[] OnSides { get; }

    private string Names => string.Join("' or '", Constraints.Select(constraint => constraint.Name));

    private DofLayout[] Layouts => Array.ConvertAll(spaces, space => space.Layout);

    private bool[] IsMultiplier => [.. spaces.Select((_, block) => block >= fields.Length)];

    /// <summary>Solves at a state. A free constant of a multiplier is chosen to give it the mean zero.</summary>
    /// <param name="state">Gives M and B.</param>
    /// <param name="loads">f for each field of the model, or null for zero.</param>
    /// <param name="mismatch">−g for a constraint.</param>
    /// <returns>x for each field of the model, and λ for each constraint.</returns>
    public (DofVector[] Fields, DofVector[] Multipliers) Solve(
        State state, DofVector[]? loads, Func<DiscreteConstraint, DofVector> mismatch)
    {
        BlockVector rightSide = problem.Spaces.NewVector(spaces), solution = problem.Spaces.NewVector(spaces);
        foreach ((int block, int field) in loads is null ? [] : fields.Index())
        {
            rightSide.Blocks[block].CopyFrom(loads![field]);
            rightSide.Blocks[block].Zero(Dirichlet[field]);
        }

        DofVector[] multipliers = solution.Blocks[fields.Length..];
        foreach ((DiscreteConstraint constraint, DofVector block) in Constraints.Zip(rightSide.Blocks[fields.Length..]))
        {
            block.CopyFrom(mismatch(constraint));
            constraint.Reduce(block, SideDirection.Dirichlet(constraint, OnSides));
        }

        // With nothing to solve, it does not matter that a functional has no slope at this state.
        if (rightSide.MaxNorm() != 0 && !SolverAt(state).Solve(rightSide, solution))
        {
            solver = Factor() ?? throw Undetermined();
            if (!solver.Solve(rightSide, solution))
            {
                throw Undetermined();
            }
        }

        DofVector[] changes = problem.NewFieldVector().Blocks;
        foreach ((int block, int field) in fields.Index())
        {
            changes[field].CopyFrom(solution.Blocks[block]);
            IEnumerable<int> moved = OnSides.Where(side => side.Sides.Slot.Index == field).SelectMany(side => side.Sides.DerivedDofs);
            changes[field].Zero([.. Dirichlet[field].Except(moved)]);
        }

        Constraints.Zip(multipliers).ToList().ForEach(pair => pair.First.NullSpace.RemoveMean(pair.Second));
        return (changes, multipliers);
    }

    /// <exception cref="SetupException">The multipliers are not determined.</exception>
    public void RequireRegular(State state) => SolverAt(state);

    private BlockSolver SolverAt(State state)
    {
        if (solver is null || varies)
        {
            Assemble(state);
            solver = solver?.Refactor() == true ? solver : CreateSolver(state);
        }

        return solver ?? throw Undetermined();
    }

    private SetupException Undetermined() => new(
        SetupSubject.Model,
        Constraints[0].Name,
        $"The multiplier of '{Names}' is not determined. "
        + "The mesh may be too coarse for its fixed sides, a wall inside it may close a chamber, constraints may repeat each other, "
        + "or a functional may have no slope at this state. In a closed vessel, write the formula as a divergence, "
        + "such as 'div (x * u)', so that only a constant is free.");

    private bool Couples(int row, int column) => row == column || (row < fields.Length) != (column < fields.Length);

    /// <summary>A large problem is solved by iteration, and by complete factors only if that fails and they fit.</summary>
    private BlockSolver? CreateSolver(State state)
    {
        DofLayout[] layouts = Layouts;
        bool isLarge = layouts.Sum(layout => layout.Total) > (problem.Mesh.Dimension == 3 ? MostFactoredInSolid : MostFactored);
        if ((!isLarge && problem.Preconditioner != PreconditionerKind.Multigrid) || Array.Exists(layouts, layout => layout.IsGlobal))
        {
            return Factor();
        }

        var shape = new SaddleShape(
            matrix.Pattern,
            Array.ConvertAll(fields, field => problem.InnerProducts[field].At(state).Matrix),
            [.. spaces[..fields.Length].Select(space => space.NodalComponents > 0)],
            Couples)
        {
            Layouts = problem.Ranks.AreSeveral ? layouts : null,
        };
        FactorPlan OfMass(int block) =>
            new IncompletePlan(matrix.Pattern.Part([block]), problem.Size) is var plan && problem.Ranks.AreSeveral
            ? new OverlapPlan(plan, [layouts[block]])
            : plan;
        var masses = new TriangularPlan(
            matrix.Pattern.Part([.. fields.Select((_, block) => block)]), [.. fields.Select((_, block) => ((int[])[block], OfMass(block)))],
            0);
        IFactorization iteration = new SaddlePlan(shape, masses, IterationTolerance).Create(problem.Spaces.Context.Team);
        return BlockSolver.Create(matrix, IsMultiplier, layouts, iteration) ?? Factor();
    }

    private BlockSolver? Factor()
    {
        (bool isShared, int dimension) = (problem.Ranks.AreSeveral, problem.Mesh.Dimension);
        FactorEstimate estimate = isShared
            ? SharedFactors.EstimateDirect(matrix.Pattern, Layouts, dimension)
            : PivotingLU.Estimate(matrix.Pattern);
        return problem.Spaces.Context.Memory.AllowsFactors(estimate.Bytes)
            ? BlockSolver.Create(
                matrix, IsMultiplier, Layouts, isShared ? SharedFactors.Direct(matrix.Pattern, Layouts, dimension, IsMultiplier) : null)
            : throw new SetupException(
                SetupSubject.Model,
                Constraints[0].Name,
                $"No iteration finds the multiplier of '{Names}', and complete factors would not fit in memory. "
                + "A run on a coarser mesh shows whether the multiplier is determined at all.");
    }

    private void Assemble(State state)
    {
        matrix.Clear();
        foreach ((int block, int field) in fields.Index())
        {
            matrix[block, block].Add(1, problem.InnerProducts[field].At(state).Matrix.Values);
        }

        DofVector Find(Slot slot) => slot.Role == Role.Field ? state.Find(slot) : problem.Spaces.Of(slot).One;
        foreach ((int index, DiscreteConstraint constraint) in Constraints.Index())
        {
            int own = fields.Length + index;
            constraint.Force.Derivative(slot => slot.Role == Role.Multiplier, Find, state.Time)
                .ForEach(term => matrix[Array.IndexOf(fields, term.Row), own].Add(-term.Scale, term.Values));
            constraint.Tangent.Derivative(slot => slot.Role == Role.Trial, Find, state.Time)
                .ForEach(term => matrix[own, Array.IndexOf(fields, term.Column.Index)].Add(-term.Scale, term.Values));
        }

        for (int block = 0; block < spaces.Length; block++)
        {
            double diagonal = problem.Assembler.Mass(spaces[block]).TypicalDiagonal;
            DiscreteConstraint? held = block < fields.Length ? null : Constraints[block - fields.Length];
            foreach (int dof in held?.Unsolved(SideDirection.Dirichlet(held, OnSides)) ?? Dirichlet[fields[block]])
            {
                matrix.ReplaceRow(block, dof, block, diagonal);
            }
        }

        foreach ((DiscreteConstraint constraint, MixedSides sides, ISideSampler sampler) in OnSides)
        {
            int row = Array.IndexOf(fields, sides.Slot.Index), column = fields.Length + Array.IndexOf(Constraints, constraint);
            sampler.AddDerivative(
                sampler.Part.Derivatives.First(derivative => derivative.Column.Role == Role.Multiplier),
                [.. sampler.Part.Inputs.Select(slot => new[] { new WeightedVector(Find(slot), 1) })],
                state.Time,
                -problem.Assembler.Mass(spaces[row]).TypicalDiagonal,
                matrix[row, column]);
        }
    }
}
