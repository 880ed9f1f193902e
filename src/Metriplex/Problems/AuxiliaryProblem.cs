using Metriplex.Assemblers;
using Metriplex.Kernels;
using Metriplex.LinearAlgebra;
using Metriplex.Meshes;
using Metriplex.Solvers;
using Metriplex.Spaces;

namespace Metriplex.Problems;

/// <summary>The problem A ψ = R of an auxiliary field. Both sides may depend on the state and on time.</summary>
internal sealed class AuxiliaryProblem
{
    private readonly Discretization problem;
    private readonly AuxiliaryKernels kernels;
    private readonly Slot slot;
    private readonly DiscreteSpace space;
    private readonly string name;
    private readonly FreeMotions? motions;
    private readonly ConstantOperator? transposed;
    private OperatorSolver? solver;
    private OperatorSolver? adjointSolver;
    private double sliding = FreeMotions.Sliding;

    public AuxiliaryProblem(Discretization problem, AuxiliaryKernels kernels, int index)
    {
        (this.problem, this.kernels, slot) = (problem, kernels, new Slot(Role.Auxiliary, index));
        (space, name) = (problem.Spaces.Auxiliaries[index], problem.AuxiliaryName(index));
        Fixed = problem.Fixed[problem.FieldCount + index];
        (Left, Right) = (problem.Discretize(kernels.Left, index), problem.Discretize(kernels.Right, index));
        AuxiliaryProblem[] earlier = [.. Left.Reads.Concat(Right.Reads)
            .Where(read => read.Role == Role.Auxiliary && read.Index != index).Select(read => problem.Auxiliaries[read.Index])];
        IsAffine = !OperatorVaries && Right.Varying.Count == 0 && Array.TrueForAll(earlier, other => other.IsAffine);
        ReadsTime = Left.ReadsTime || Right.ReadsTime || Fixed.Moves || Array.Exists(earlier, other => other.ReadsTime);
        motions = space.Functions is VectorSpace vectors ? new FreeMotions(vectors, Fixed, space.Layout) : null;
        if (!OperatorVaries)
        {
            ScaledMatrix[] terms = [.. Left.Linear.Select(term => term.Operator)];
            solver = FactorFirst(terms);
            bool isSymmetric = terms.All(term => term.Matrix.IsSymmetric);
            transposed = isSymmetric ? null : Transposed([.. terms.Select(problem.Assembler.Matrices(space, space).Transpose)]);
        }
    }

    public bool Smooths => kernels.Smooths;

    /// <summary>Whether the state or time changes A.</summary>
    public bool OperatorVaries => Left.Varying.Count > 0;

    /// <summary>
    /// Whether the field follows the state and its fixed values linearly, so that it moves along a step's path as they do.
    /// </summary>
    public bool IsAffine { get; }

    /// <summary>Whether time changes the field while the state stands still.</summary>
    public bool ReadsTime { get; }

    public FixedValues Fixed { get; }

    public DiscreteForm Left { get; }

    /// <summary>The transpose of an A that varies. It reads the adjoint in the place of the field.</summary>
    public DiscreteForm TransposedLeft => field ??= problem.Discretize(kernels.Transposed, slot.Index);

    public DiscreteForm Right { get; }

    /// <summary>
    /// Refuses a fixed value other than 0, unless the adjoints vanish. H and S would not have the derivatives that are meant.
    /// </summary>
    public static void RequireStationary(AuxiliaryKernels kernels, string name, string boundary)
    {
        if (!kernels.IsStationary)
        {
            string remedy = kernels.StationaryForms.Length > 0
                ? $"This form is stationary, and has the same value where '{name}' is fixed at 0: "
                    + string.Join("; ", kernels.StationaryForms)
                : $"Write them so that the equation of '{name}' makes them stationary, or solve for the difference from the fixed value.";
            throw new SetupException(
                SetupSubject.Boundary,
                boundary,
                $"The auxiliary field '{name}' can be fixed only at 0, since the model's functionals are not stationary in it, so that "
                + $"another value would change their derivatives. {remedy}");
        }
    }

    /// <summary>The solver of A at a state. If A varies, the next call takes over its factors.</summary>
    public OperatorSolver SolverAt(State state)
    {
        if (OperatorVaries)
        {
            ScaledMatrix[] terms = [new(Assemble(state), 1)];
            if (solver is null)
            {
                return solver = FactorFirst(terms);
            }

            // A step keeps the null space that it began with.
            INullSpace found = FindNullSpace(terms), kept = solver.NullSpace;
            solver = kept.IsSameAs(found) ? Factor(Define(terms, kept), solver) : throw Fault(kept.Dimension == found.Dimension
                ? $"has a null vector that changes with the state or time. Fix '{name}' on a boundary."
                : $"is singular for some states or times, and not for others. "
                    + $"Fix '{name}' on a boundary, or keep its coefficients from 0.");
        }

        return solver!;
    }

    /// <summary>Likewise, of the transpose.</summary>
    public OperatorSolver AdjointSolverAt(State state)
    {
        if (!OperatorVaries)
        {
            return transposed is null ? solver! : adjointSolver ??= Factor(transposed, earlier: null);
        }

        return adjointSolver = Factor(Transposed([new ScaledMatrix(Matrix(Assemble(state).TransposedValues()), 1)]), adjointSolver);
    }

    /// <summary>Whether a rigid motion would be free if the normals of the sides turned by less than an angle.</summary>
    public bool IsNearlyFree(State state, double angle) => motions?.HasRollers == true
        && SolverAt(state) is var at && motions.Find(Sum(at.Terms), angle)?.Sum(modes => modes.Right.Length) > at.NullSpace.Dimension;

    private SparsityPattern Pattern => problem.Assembler.Matrices(space, space).Pattern;

    private SparseMatrix Assemble(State state)
    {
        double[] values = new double[Pattern.Columns.Length];
        Left.Derivative(slot.Matches, state.Find, state.Time).ForEach(term => Vectors.Add(term.Scale, term.Values, values));
        return Matrix(values);
    }

    private SparseMatrix Sum(ScaledMatrix[] terms)
    {
        double[] values = new double[Pattern.Columns.Length];
        Array.ForEach(terms, term => Vectors.Add(term.Scale, term.Matrix.Values, values));
        return Matrix(values);
    }

    private SparseMatrix Matrix(double[] values) => new(Pattern, values, space.Layout, mixesUnits: space.Scalars > 1);

    private ConstantOperator Define(ScaledMatrix[] terms, INullSpace nullSpace) =>
        new(terms, Fixed.Dofs, nullSpace)
        {
            IsSystem = space.Element.Components > 1,
            Scalars = space.Scalars,
            NodalComponents = Smooths ? space.NodalComponents : 0,
        };

    private INullSpace FindNullSpace(ScaledMatrix[] terms)
    {
        (IFunctionSpace functions, SparseMatrix mass) = (space.Functions, problem.Assembler.Mass(space).Matrix);
        if (motions is not null)
        {
            return new NullModes(motions.Find(Sum(terms), sliding) ?? throw Unsolvable(), space.Element.Components, mass);
        }

        var constants = new ComponentConstants(functions.ComponentOf, functions.ComponentCount, space.One, mass);
        return functions is CompatibleSpace ? NullModes.None : new NullSpace(constants, terms.Select(term => term.Matrix), Fixed.Dofs);
    }

    private ConstantOperator Transposed(ScaledMatrix[] terms) => solver!.NullSpace is NullModes modes ? Define(terms, modes.Transposed())
        : FindNullSpace(terms) is var found && found.IsSameAs(solver.NullSpace) ? Define(terms, found)
        : throw Unsolvable();

    private SetupException Unsolvable() =>
        Fault($"is singular, and removing the mean of its right side does not make it solvable. Fix '{name}' on a boundary.");

    /// <summary>A motion that only nearly slides may be too far from a null vector to be removed. The sides then hold it.</summary>
    private OperatorSolver FactorFirst(ScaledMatrix[] terms)
    {
        if (motions?.HasRollers == true && TryFactor(Define(terms, FindNullSpace(terms)), earlier: null) is { } withSliding)
        {
            return withSliding;
        }

        sliding = 0;
        return Factor(Define(terms, FindNullSpace(terms)), earlier: null);
    }

    private OperatorSolver? TryFactor(ConstantOperator definition, OperatorSolver? earlier)
    {
        DofVector noise = space.NewVector();
        for (int dof = 0; dof < noise.Length; dof++)
        {
            noise[dof] = StableHash.Uniform(0, 0, dof) - 0.5;
        }

        return earlier?.Renewed(definition, noise)
            ?? OperatorSolver.Create(definition, problem.Mesh.IsChain, noise, problem.Log, problem.Preconditioner, OperatorVaries);
    }

    private OperatorSolver Factor(ConstantOperator definition, OperatorSolver? earlier) => TryFactor(definition, earlier)
        ?? throw Fault($"has no unique solution on this mesh with these {(OperatorVaries ? "fields and " : "")}parameters, "
            + "or none that round-off leaves intact. " + (space.Functions is CompatibleSpace
                ? $"Gradients have no curl, and curls no divergence. Add a multiple of '{name}' to its left side, or a larger one."
                : $"Fix '{name}' on more of the boundary, or change its operator."));

    private SetupException Fault(string predicate) =>
        new(SetupSubject.Model, name, $"The equation of the auxiliary field '{name}' {predicate}");
}
