using MathNet.Numerics.LinearAlgebra;
using Metriplex.Integrators.Equations;
using Metriplex.Integrators.Evaluation;
using Metriplex.LinearAlgebra;
using Metriplex.Problems;
using Metriplex.Sides;

namespace Metriplex.Models.Tests.Method;

/// <summary>Generated gradients and Jacobians against central differences.</summary>
public class DerivativeTests
{
    private const double Change = 1e-5;

    private static readonly (Scheme Scheme, int Order)[] Schemes =
        [(Scheme.DiscreteGradient, 2), (Scheme.DiscreteGradient, 4), (Scheme.Gauss, 6), (Scheme.Radau, 3)];

    [Theory]
    [MemberData(nameof(Setups.Problems), MemberType = typeof(Setups))]
    public void GradientsMatchTheirFunctionals(string model, int degree)
    {
        SemiDiscreteSystem system = Setups.Generic(model, degree).GetSemiDiscreteSystem();
        Vector<double> state = system.GetState(), direction = Setups.Noise(system.Size, 1);
        void Check(Func<Vector<double>, double> functional, Vector<double> gradient) => Assert.Equal(
            (functional(state + (Change * direction)) - functional(state - (Change * direction))) / (2 * Change),
            gradient * direction,
            1e-8 * gradient.L1Norm());
        Check(system.H, system.GradientH(state));
        Check(system.S, system.GradientS(state));
    }

    [Theory]
    [MemberData(nameof(Setups.Problems), MemberType = typeof(Setups))]
    public void JacobiansMatchTheEquationsOfAStep(string model, int degree)
    {
        foreach ((Scheme scheme, int order) in Schemes.Append((Scheme.Avf, 2)))
        {
            CheckJacobian(Setups.Generic(model, degree), scheme, order);
        }
    }

    [Theory]
    [InlineData("field")]
    [InlineData("mixed variable")]
    [InlineData("field, with no flux")]
    [InlineData("both")]
    public void JacobiansMatchWithFixedSides(string fixes)
    {
        foreach ((Scheme scheme, int order) in Schemes)
        {
            Simulation simulation = Setups.Start(new CahnHilliard(), Setups.Unit(2, 3), 2, null, Setups.Wavy(0));
            FieldValues field = simulation[simulation.Definition.Fields[0]];
            if (fixes != "mixed variable")
            {
                field.Fix("xmin", Setups.Wavy(1));
            }

            if (fixes is "mixed variable" or "both")
            {
                field.DeltaS.Fix("xmin", 0.3);
            }
            else if (fixes != "field")
            {
                field.DeltaS.Free("xmin");
            }

            CheckJacobian(simulation, scheme, order);
        }
    }

    [Theory]
    [InlineData(nameof(Willmore))]
    [InlineData(nameof(NavierStokes))]
    [InlineData(nameof(ShallowWater))]
    public void JacobiansMatchWithEveryUnknownFixed(string name)
    {
        IModel model = name == nameof(Willmore) ? new Willmore() : name == nameof(NavierStokes) ? new NavierStokes() : new ShallowWater();
        Func<Point, double>[] initial = [.. model.Definition.Fields.Select(field => Setups.Wavy(field.Index))];
        Simulation simulation = Setups.Start(model, Setups.Unit(2, 3), 2, null, initial);
        foreach (Field field in model.Definition.Fields.Concat(model.Definition.AuxiliaryFields))
        {
            simulation[field].Fix("all", field.IsAuxiliary ? _ => 0 : initial[field.Index]);
        }

        Array.ForEach(Schemes, choice => CheckJacobian(simulation, choice.Scheme, choice.Order));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void JacobiansMatchInAnOpenSystem(int degree)
    {
        Simulation simulation = Setups.Start(new Open(), Setups.Unit(2, 3), degree, null, Setups.Wavy(0), Setups.Wavy(1));
        simulation[Open.U].Fix("xmin", new KnownFunction((point, t) => Setups.Wavy(0)(point) + t));

        Array.ForEach(Schemes, choice => CheckJacobian(simulation, choice.Scheme, choice.Order));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void JacobiansMatchInEverySpaceAndUnderConstraints(bool hasWalls)
    {
        var simulation = new Simulation(new EverySpace(), new LagrangeSpace(Setups.Unit(2, 2), 2));
        simulation[EverySpace.Depth].Interpolate(Setups.Wavy(0));
        foreach (Field field in (Field[])[EverySpace.U, EverySpace.A, EverySpace.B])
        {
            Point Value(Point point) => new(Setups.Wavy(field.Index)(point), Setups.Wavy(field.Index + 1)(point));
            simulation[field].Interpolate(Value);
            if (hasWalls)
            {
                simulation[field].Fix("xmin", Value);
            }
        }

        if (hasWalls)
        {
            simulation[EverySpace.U].FixNormal("ymin", 0);
        }

        Array.ForEach(Schemes, choice => CheckJacobian(simulation, choice.Scheme, choice.Order));
    }

    [Theory]
    [InlineData(1.5)]
    [InlineData(1.0)]
    [InlineData(0.75)]
    public void PowersOfAVanishingGradientHaveFiniteDerivatives(double power)
    {
        Simulation simulation = Setups.Start(new PLaplacian { Power = power }, Setups.Unit(2, 8), 1, null, p => Math.Max(0, p.X - 0.5));
        SemiDiscreteSystem system = simulation.GetSemiDiscreteSystem();
        Assert.Equal(0, system.GradientS(0 * system.GetState()).InfinityNorm());
        Assert.All(system.GradientS(system.GetState()), value => Assert.True(double.IsFinite(value)));
    }

    [Fact]
    public void DegenerateDiffusionRunsFromFlatData()
    {
        Simulation simulation = Setups.Start(new PLaplacian(), Setups.Unit(2, 8), 1, null, p => Math.Max(0, p.X - 0.5));
        Setups.AssertRising(simulation.Record(simulation.Run(0.01, 10), "S")[0]);
    }

    private static void CheckJacobian(Simulation simulation, Scheme scheme, int order)
    {
        (Discretization problem, State state) = (simulation.Problem, simulation.Complete());
        var rows = new DirichletRows(problem, new Balances(problem, state, arePossible: true).Found);
        var system = new StepSystem(new StepEquations(problem, StepPlan.For(problem, scheme, order), state), rows, state);
        system.SetInterval(new StepInterval(0, 0.1, 0.1));
        double[] ones = [.. system.Blocks.Zip(system.Unknowns.Blocks, (block, values) =>
            Enumerable.Repeat(block.Origin is null ? 1.0 : 0, values.Length)).SelectMany(values => values)];
        Vector<double> point = (0.1 * Setups.Noise(ones.Length, 2)) + Vector<double>.Build.Dense(ones);
        Vector<double> direction = Setups.Noise(ones.Length, 3);
        Vector<double> expected =
            (Residuals(system, point - (Change * direction)) - Residuals(system, point + (Change * direction))) / (2 * Change);

        point.ToArray().CopyTo(system.Unknowns.Span);
        Vector<double> error = Multiply(system.CreateJacobian(system.Blocks.Length, []).Assemble(), system.Unknowns, direction) - expected;
        foreach ((Solvers.UnknownBlock block, DofVector place) in system.Blocks.Zip(system.Unknowns.Blocks))
        {
            // A subproblem's solver leaves out these equations.
            int[] unsolved = block.Subproblem is { } solver ? [.. solver.NullSpace.Pins, .. solver.Dirichlet] : [];
            Array.ForEach(unsolved, dof => error[place.Offset + dof] = 0);
            double size = expected.SubVector(place.Offset, place.Length).InfinityNorm();
            Assert.InRange(error.SubVector(place.Offset, place.Length).InfinityNorm(), 0, 1e-8 * size);
        }
    }

    private static Vector<double> Residuals(StepSystem system, Vector<double> point)
    {
        point.ToArray().CopyTo(system.Unknowns.Span);
        return Vector<double>.Build.DenseOfArray(system.EvaluateResiduals(null).Span.ToArray());
    }

    private static Vector<double> Multiply(BlockMatrix matrix, BlockVector layout, Vector<double> x)
    {
        double Row(int row, int dof) => Enumerable.Range(0, matrix.Size).Sum(column =>
        {
            MatrixBlock block = matrix[row, column];
            return Enumerable.Range(block.Pattern.RowStart[dof], block.Pattern.Row(dof).Length)
                .Sum(entry => block[entry] * x[layout.Blocks[column].Offset + block.Pattern.Columns[entry]]);
        });
        return Vector<double>.Build.DenseOfEnumerable(
            layout.Blocks.SelectMany((block, row) => Enumerable.Range(0, block.Length).Select(dof => Row(row, dof))));
    }
}
