using Metriplex.Assemblers;
using Metriplex.Kernels;
using Metriplex.LinearAlgebra;
using Metriplex.Solvers;
using Metriplex.Spaces;

namespace Metriplex.Problems;

/// <summary>One constraint on a mesh: its forms, and what the fixed sides leave of its multiplier.</summary>
internal sealed class DiscreteConstraint
{
    // The normals of a curved wall let far less than this share of a constant's force through, and an open side all of it.
    private const double Closed = 1e-3;

    private readonly Discretization problem;

    public DiscreteConstraint(Discretization problem, int index)
    {
        ConstraintKernels kernels = problem.Kernels.Constraints[index];
        (this.problem, Slot, Degree) = (problem, new Slot(Role.Multiplier, index), kernels.Degree);
        Directions = kernels.Directions;
        (Name, Space) = (problem.Model.Multipliers[index].Name, problem.Spaces.Multipliers[index]);
        (Value, Tangent) = (new(kernels.Value, [Space], problem.Assembler), new(kernels.Tangent, [Space], problem.Assembler));
        (Force, Level) = (problem.Discretize(kernels.Force), Space.NewVector());
        Fields = [.. Tangent.Reads.Where(slot => slot.Role == Role.Trial).Select(slot => slot.Index).Distinct().Order()];
        if (Value.ReadsTime || Fields.Length == 0)
        {
            string cause =
                Value.ReadsTime ? "holds a coefficient that changes with time" : "holds no field with these parameters and places";
            SetupSubject subject = Value.ReadsTime ? SetupSubject.Coefficient : SetupSubject.Model;
            throw new SetupException(subject, Name, $"The constraint '{Name}' {cause}, so it cannot be held.");
        }

        CurvedSlipWalls.Seal(problem, this);

        // A formula of values says nothing new where all its fields are fixed.
        bool sharesSpace = Array.TrueForAll(Fields, field => problem.Spaces.Fields[field] == Space);
        Dirichlet =
            sharesSpace ? [.. Fields.Select(field => problem.Dofs.Dirichlet(field).AsEnumerable()).Aggregate(Enumerable.Intersect)] : [];
        IFunctionSpace functions = Space.Functions;
        var constants =
            new ComponentConstants(functions.ComponentOf, functions.ComponentCount, Space.One, problem.Assembler.Mass(Space).Matrix);
        IsRegular = FindRegular();
        NullSpace = new NullSpace(constants, IsRegular);
    }

    public string Name { get; }

    public Slot Slot { get; }

    public DiscreteSpace Space { get; }

    /// <summary>Whether it holds one functional at its value, and not a linear formula at zero everywhere.</summary>
    public bool IsOfFunctional => Space.Kind?.Family == SpaceFamily.Constant;

    public int? Degree { get; }

    public DiscreteForm Value { get; }

    public DiscreteForm Tangent { get; }

    public DiscreteForm Force { get; }

    /// <summary>The force on each field as a function, or none if it is no function of the fields' values.</summary>
    public FormPart?[] Directions { get; }

    /// <summary>What <see cref="Value"/> is held at. Of a functional, each rank has the share of its own cells.</summary>
    public DofVector Level { get; }

    /// <summary>The fields that it holds.</summary>
    public int[] Fields { get; }

    /// <summary>Where the multiplier is zero.</summary>
    public int[] Dirichlet { get; }

    /// <summary>For each connected component of the mesh: whether anything decides the constant in the multiplier.</summary>
    public bool[] IsRegular { get; }

    /// <summary>The constants that nothing decides, as that of the pressure in a closed vessel.</summary>
    public NullSpace NullSpace { get; }

    /// <summary>The degrees of freedom whose equations a solve leaves out, if the multiplier is zero at some.</summary>
    public int[] Unsolved(int[] dirichlet) => [.. dirichlet.Union(NullSpace.Pins).Order()];

    /// <summary>Takes from the residual of its equations what no change of the free values could remove.</summary>
    public void Reduce(DofVector residual, int[] dirichlet)
    {
        if (residual.Layout.IsGlobal)
        {
            residual[0] = problem.Ranks.Sum(residual[0]);
        }

        NullSpace.MakeCompatible(residual);
        residual.Zero(dirichlet);
        residual.Zero(NullSpace.Pins);
    }

    private bool[] FindRegular()
    {
        bool[] regular = new bool[Space.Functions.ComponentCount];
        Array.Fill(regular, IsOfFunctional || Space.Layout.OwnsAny(Dirichlet));
        foreach (IGrouping<int, LinearTerm> terms in Force.Linear.GroupBy(term => term.Row))
        {
            SparsityPattern pattern = terms.First().Operator.Matrix.Pattern;
            double Entry(int entry) => terms.Sum(term => term.Operator.Scale * term.Operator.Matrix.Values[entry]);
            double[] sizes = new double[pattern.Count], sums = new double[pattern.Count];
            for (int dof = 0; dof < pattern.Count; dof++)
            {
                for (int entry = pattern.RowStart[dof]; entry < pattern.RowStart[dof + 1]; entry++)
                {
                    double value = Entry(entry);
                    (sums[dof], sizes[dof]) = (sums[dof] + value, sizes[dof] + Math.Abs(value));
                }
            }

            double roundOff = 1e-12 * problem.Ranks.Max(sizes.Max());
            IEnumerable<int> owned = problem.Spaces.Fields[terms.Key].Layout.OwnedDofs;
            foreach (int dof in owned.Where(dof => Math.Abs(sums[dof]) > (Closed * sizes[dof]) + roundOff))
            {
                regular[Space.Functions.ComponentOf[pattern.Row(dof)[0]]] |= !problem.Dofs.IsDirichlet(terms.Key, dof);
            }
        }

        return problem.Ranks.Any(regular);
    }
}
