using Metriplex.Assemblers;
using Metriplex.Integrators.Equations;
using Metriplex.Kernels;
using Metriplex.LinearAlgebra;
using Metriplex.Problems;
using Metriplex.Sides;

namespace Metriplex.Integrators.Evaluation;

/// <summary>The Dirichlet conditions of a step, each as the equation "value − unknown = 0" in the row that it replaces.</summary>
internal sealed class StepConstraints
{
    private readonly StepStorage storage;
    private readonly List<Constraint> constraints = [];
    private readonly (int Block, DiscreteConstraint Constraint, int[] Dirichlet)[] multipliers;

    public StepConstraints(StepStorage storage, DirichletRows rows, MovingSides sides)
    {
        this.storage = storage;
        StepEquations equations = storage.Equations;
        multipliers = [.. equations.Unknowns.Where(unknown => unknown.Slot.Role == Role.Multiplier)
            .Select(unknown => (storage.BlockOf(unknown), equations.Problem.Constraints!.All[unknown.Slot.Index], unknown.Dirichlet))];
        Unknown[] Find(Slot slot) =>
            (slot.Role == Role.Field ? equations.Path.Increments(slot.Index) : equations.MixedVariablesOf(slot.Role)?.Unknowns[slot.Index])
            ?? [];
        foreach (DirichletRow row in rows.Rows)
        {
            // A mixed variable that is known without a solve has no unknowns, and takes ∂s/∂u by itself.
            foreach ((int point, Unknown variable) in Find(row.Variable).Index())
            {
                // Inside, a weight that changes makes the mixed variable a weighted average. A plain one beside it would cost order.
                bool isWeighted = row.Derived?.Weighted is not null && equations.Plan.KeepsBalances
                    && equations.Problem.InnerProducts[row.Variable.Index].Constant is null;
                Sample[] samples =
                    [.. row.Derived?.Sampler is null ? [] : SamplesOf(row.Derived, point, isWeighted), .. Projections(row, point)];
                double scale = (isWeighted ? storage.Assembler.Mass(variable.Space) : equations.MassOf(variable)).TypicalDiagonal;
                double[]? values = row.Values is { } given ? sides.ValuesAt(given, row.Dofs, point)
                    : row.Variable.Role == Role.Field ? sides.Follow(variable, row.Dofs)
                    : null;
                int equation = storage.BlockOf(Find(row.Row)[point]);
                constraints.Add(new Constraint(row, storage.BlockOf(variable), equation, scale, isWeighted ? 0 : 1, values, samples));
            }
        }

        int[] Crossed(DiscreteSpace space) => [.. rows.Rows
            .Where(row => !row.Row.Matches(row.Variable) && equations.Problem.Spaces.Of(row.Row) == space)
            .SelectMany(row => row.Dofs).Distinct().Order()];
        CrossedDofs = Array.ConvertAll(equations.Unknowns, unknown => Crossed(unknown.Space));
    }

    /// <summary>
    /// For each block: where in its space a condition stands in the row of another unknown, whose units it does not share.
    /// </summary>
    public int[][] CrossedDofs { get; }

    /// <summary>Whether the Jacobian of the conditions depends on the unknowns.</summary>
    public bool IsNonlinear =>
        constraints.SelectMany(constraint => constraint.Samples).Any(sample => sample.Sampler.Part.Derivatives.Length > 0);

    /// <summary>All that the formulas of the conditions read.</summary>
    public IEnumerable<LinearCombination> SampledInputs =>
        constraints.SelectMany(constraint => constraint.Samples).SelectMany(sample => sample.Inputs);

    /// <summary>Passes on each block of equations that has conditions, with each thing that they read.</summary>
    public void VisitReads(Action<int, LinearCombination> visit)
    {
        foreach (Constraint constraint in constraints)
        {
            visit(constraint.Equation, new LinearCombination(storage.Equations.Unknowns[constraint.Variable]));
            Array.ForEach(constraint.Samples, sample => Array.ForEach(sample.Inputs, input => visit(constraint.Equation, input)));
        }
    }

    /// <summary>The rows of a block of equations that conditions take, ascending.</summary>
    public int[] ReplacedRows(int block) =>
        [.. constraints.Where(constraint => constraint.Equation == block).SelectMany(constraint => constraint.Row.Dofs).Distinct().Order()];

    /// <summary>Whether a block's conditions take its own rows, and no other condition does.</summary>
    public bool AreOwnRows(int block) =>
        constraints.TrueForAll(constraint => (constraint.Equation == block) == (constraint.Variable == block));

    /// <summary>Gives a multiplier with a free constant the mean zero, so that it does no work on a net flux that is left.</summary>
    public void CentreMultipliers()
    {
        foreach ((int block, DiscreteConstraint constraint, _) in multipliers)
        {
            constraint.NullSpace.RemoveMean(storage.Values.Blocks[block]);
        }
    }

    /// <summary>Replaces the residuals of the rows that the conditions take.</summary>
    public void Impose(BlockVector residuals)
    {
        foreach ((int block, DiscreteConstraint constraint, int[] dirichlet) in multipliers)
        {
            constraint.Reduce(residuals.Blocks[block], dirichlet);
        }

        foreach ((DirichletRow row, int variable, int equation, double scale, double own, double[]? given, Sample[] samples) in constraints)
        {
            Span<double> residual = residuals.Blocks[equation].Span, values = storage.Values.Blocks[variable].Span;
            for (int index = 0; index < row.Dofs.Length; index++)
            {
                residual[row.Dofs[index]] = scale * ((given?[index] ?? 0) - (own * values[row.Dofs[index]]));
            }

            foreach (Sample sample in samples)
            {
                sample.Sampler.Add(sample.Functions, storage.Interval.At(sample.Tau), scale * sample.Weight, residuals.Blocks[equation]);
            }
        }
    }

    /// <summary>Replaces those rows of minus the Jacobian. Unknowns past the matrix's blocks are held still.</summary>
    public void Impose(BlockMatrix jacobian)
    {
        foreach ((int block, DiscreteConstraint constraint, int[] dirichlet) in multipliers)
        {
            foreach (int dof in constraint.Unsolved(dirichlet))
            {
                jacobian.ReplaceRow(block, dof, block, storage.Assembler.Mass(constraint.Space).TypicalDiagonal);
            }
        }

        foreach (Constraint constraint in constraints)
        {
            foreach (int dof in constraint.Row.Dofs)
            {
                jacobian.ReplaceRow(constraint.Equation, dof, constraint.Variable, constraint.Own * constraint.Scale);
            }

            foreach (Sample sample in constraint.Samples)
            {
                AddDerivatives(jacobian, constraint, sample);
            }
        }
    }

    private IEnumerable<Sample> SamplesOf(MixedSides sides, int point, bool isWeighted)
    {
        StepEquations equations = storage.Equations;
        MixedVariables mixed = equations.MixedVariablesOf(sides.Slot.Role)!;
        IEnumerable<Sample> Bind(ISideSampler sampler, IEnumerable<(LinearCombination[] Inputs, double Tau, double Weight)> samples) =>
            samples.Select(at => new Sample(sampler, at.Inputs, Array.ConvertAll(at.Inputs, storage.Resolve), at.Tau, at.Weight));
        if (!isWeighted)
        {
            return Bind(sides.Sampler!, mixed.Samples(sides.Sampler!.Part, point));
        }

        (ISideSampler load, ISideSampler weight) = sides.Weighted!.Value;
        TimeRule operators = equations.Plan.Rule(equations.Plan.Operators);
        return Bind(load, mixed.Samples(load.Part, point))
            .Concat(Bind(weight, equations.Inertia.Samples(weight.Part, mixed.Unknowns[sides.Slot.Index]!, operators, point)));
    }

    private IEnumerable<Sample> Projections(DirichletRow row, int point) =>
        from term in row.Derived is null ? [] : storage.Equations.MixedVariablesOf(row.Variable.Role)!.SideTerms
        where term.Direction.Sides == row.Derived && term.Point == point
        select new Sample(term.Direction.Sampler, term.Inputs, Array.ConvertAll(term.Inputs, storage.Resolve), Tau: 0, term.Weight);

    private void AddDerivatives(BlockMatrix jacobian, Constraint constraint, Sample sample)
    {
        ISideSampler sampler = sample.Sampler;
        foreach (FormDerivative derivative in sampler.Part.Derivatives)
        {
            IReadOnlyList<WeightedOperand> terms = sample.Inputs[sampler.Part.IndexOfInput(derivative.Column)].Terms;
            for (int index = 0; index < terms.Count; index++)
            {
                if (terms[index].Operand is Unknown unknown && storage.BlockOf(unknown) is var column && column < jacobian.Size)
                {
                    double weight = -constraint.Scale * sample.Weight * terms[index].Weight;
                    sampler.AddDerivative(
                        derivative, sample.Functions, storage.Interval.At(sample.Tau), weight, jacobian[constraint.Equation, column]);
                }
            }
        }
    }

    /// <summary>The equation Scale · (Values + Samples − Own · unknown) = 0. Own is 0 where the samples hold the unknown.</summary>
    private sealed record Constraint(
        DirichletRow Row, int Variable, int Equation, double Scale, double Own, double[]? Values, Sample[] Samples);

    /// <summary>One point of the step's path, with its weight in the average of ∂s/∂u.</summary>
    private sealed record Sample(ISideSampler Sampler, LinearCombination[] Inputs, WeightedVector[][] Functions, double Tau, double Weight);
}
