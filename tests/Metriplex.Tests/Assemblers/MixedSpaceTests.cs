using System.Numerics;
using Metriplex.Assemblers;
using Metriplex.Integrators;
using Metriplex.Integrators.Equations;
using Metriplex.Kernels;
using Metriplex.LinearAlgebra;
using Metriplex.Meshes;
using Metriplex.Problems;
using Metriplex.Sides;
using Metriplex.Solvers;
using Metriplex.Tests.Meshes;
using Metriplex.Threading;

namespace Metriplex.Tests.Assemblers;

/// <summary>Two fields on the unit box, u of degree 2 and p of degree 1, with terms over cells, a region and facets.</summary>
public class MixedSpaceTests
{
    private static readonly Measure Boundary = new(MeasureKind.Facets, 0);
    private static readonly Measure LeftHalf = new(MeasureKind.Region, 1);
    private static readonly Measure RightSide = new(MeasureKind.Facets, 2);

    [Theory]
    [InlineData(1, 6, 1)]
    [InlineData(2, 4, 1)]
    [InlineData(3, 2, 1)]
    [InlineData(1, 8000, 3)]
    public void RectangularBlocksObeyTheDivergenceTheorem(int dimension, int cells, int threads)
    {
        Assembler assembler = Create(dimension, cells, threads);
        var forms = new HandWritten(assembler.Spaces);
        DofVector p = Interpolate(assembler.Spaces.Fields[1], at => Math.Sin((5 * at.X) + (3 * at.Y) - at.Z + 1));
        DofVector Apply(FormPart part) => new DiscreteForm([part], assembler.Spaces.Fields, assembler).Evaluate(_ => p, 0).Blocks[0];
        for (int axis = 0; axis < dimension; axis++)
        {
            DofVector inside =
                Apply(forms.Bilinear(0, new(Role.Field, 1), (v, q) => (v.Gradient[axis] * q.Value) + (v.Value * q.Gradient[axis])));
            DofVector through = Apply(forms.Bilinear(0, new(Role.Field, 1), (v, q) => v.Value * q.Value * v.Normal[axis], Boundary));

            Assert.InRange(through.MaxNorm(), 0.01, 1);
            inside.Add(-1, through);
            Assert.InRange(inside.MaxNorm(), 0, 1e-12);
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void AFunctionalCoversJustItsMeasure(int dimension)
    {
        Assembler assembler = Create(dimension, cells: 2);
        DofVector[] fields =
            [Interpolate(assembler.Spaces.Fields[0], at => 3 * at.X * at.X), Interpolate(assembler.Spaces.Fields[1], at => at.X)];
        double Integral(Measure measure)
        {
            double[] sum = [0];
            FormPart part = new HandWritten(assembler.Spaces).Functional(jets => jets[0].Value * jets[1].Value, measure);
            assembler.Run(assembler.BindScalars(part, fields, [new Target(0, sum, 0, 1)]));
            return sum[0];
        }

        Assert.Equal(0.75, Integral(default), 1e-14);
        Assert.Equal(0.75 / 16, Integral(LeftHalf), 1e-14);
        Assert.Equal(3, Integral(RightSide), 1e-14);
    }

    [Theory]
    [InlineData(1, PreconditionerKind.Auto)]
    [InlineData(2, PreconditionerKind.IncompleteLU)]
    [InlineData(2, PreconditionerKind.LU)]
    public void AWaveInTwoSpacesKeepsItsEnergyAndConverges(int dimension, PreconditionerKind preconditioner)
    {
        double Error(int cells)
        {
            (Discretization problem, State state) = Wave(dimension, cells, absorbs: false, at => 0, at => Math.Cos(Math.PI * at.X));
            double energy = state.Quantities[0];
            Run(problem, state, end: 1, steps: 20, preconditioner);

            Assert.Equal(energy, state.Quantities[0], 1e-14);
            return new SpaceIntegrals(problem.Assembler, problem.Spaces.Fields[1], 6)
                .Distance(state.Fields[1], first: 0, count: 1, (at, _) => -Math.Cos(Math.PI * at.X));
        }

        Assert.InRange(Math.Log2(Error(4) / Error(8)), 1.8, 2.3);
    }

    [Fact]
    public void ATermOverFacetsLetsAWaveOut()
    {
        static double Pulse(Point at) => Math.Exp(-100 * (at.X - 0.5) * (at.X - 0.5));
        (Discretization problem, State state) = Wave(dimension: 1, cells: 100, absorbs: true, Pulse, Pulse);
        double energy = state.Quantities[0];

        double lost = -Run(problem, state, end: 1, steps: 100, PreconditionerKind.Auto);

        Assert.InRange(state.Quantities[0], 0, 1e-4 * energy);
        Assert.Equal(energy, state.Quantities[0] + lost, 1e-13 * energy);
    }

    private static Assembler Create(int dimension, int cells, int threads = 1)
    {
        Mesh mesh = MeshChecks.UnitBox(dimension, cells);
        var spaces =
            new MixedSpace(new ComputeContext(new WorkerTeam(threads)), [new LagrangeSpace(mesh, 2), new LagrangeSpace(mesh, 1)], []);
        CellPart[] left = [.. Enumerable.Range(0, mesh.CellCount).Select(cell => new CellPart(cell, (2 << dimension) - 1))
            .Where(cell => mesh.Centre(cell).X < 0.5)];
        return new Assembler(spaces, [], quadratureDegree: 4, new PlaceList([mesh.BoundaryFacets(), left, mesh.Boundaries["xmax"]]));
    }

    private static DofVector Interpolate(DiscreteSpace space, Func<Point, double> function) =>
        new(space.Layout, [.. Enumerable.Range(0, space.DofCount).Select(dof => function(space.Functions.Position(dof)))], 0);

    /// <summary>∂t u = −∂x p and ∂t p = −∂x u between walls. With S = −H, a metric on the right side makes that an open end.</summary>
    private static (Discretization, State) Wave(int dimension, int cells, bool absorbs, Func<Point, double> u, Func<Point, double> p)
    {
        Assembler assembler = Create(dimension, cells);
        var forms = new HandWritten(assembler.Spaces);
        GradientKernels Energy(double sign) => new()
        {
            Degree = 2,
            Gradient =
                [.. Enumerable.Range(0, 2).Select(row => forms.Bilinear(row, new(Role.Field, row), (v, w) => sign * v.Value * w.Value))],
            Known = [null, null],
            SideValues = [new(), new()],
        };
        var kernels = new SystemKernels
        {
            H = Energy(1),
            S = Energy(-1),
            J =
            [
                forms.Bilinear(0, new(Role.Trial, 1), (v, z) => -v.Value * z.Gradient[0]),
                forms.Bilinear(1, new(Role.Trial, 0), (v, z) => v.Gradient[0] * z.Value),
            ],
            G = absorbs ? [forms.Bilinear(1, new(Role.Trial, 1), (v, y) => v.Value * y.Value, RightSide)] : [],
            Quantities = [forms.Functional(jets => jets.Aggregate(Vector<double>.Zero, (sum, jet) => sum + (0.5 * jet.Value * jet.Value)))],
            Equations = [new(), new()],
        };
        var model = new ModelDefinition
        {
            Name = "Wave",
            Dimensions = [dimension],
            Fields = [new Field("u", 0, false), new Field("p", 1, false)],
            QuantityNames = ["H"],
            Formulas = null!,
        };
        var boundaries = new BoundaryData(
            [.. assembler.Spaces.Fields.Select(space => new FixedValues("", space, [], []))],
            _ => new MixedChoices(new Dictionary<int, SideValue?>(), []));
        var problem = new Discretization(model, kernels, assembler, boundaries, new SolverLog(null));
        State state = problem.NewState();
        state.Fields[0].CopyFrom(Interpolate(assembler.Spaces.Fields[0], u));
        state.Fields[1].CopyFrom(Interpolate(assembler.Spaces.Fields[1], p));
        new StateCompleter(problem, state).Complete();
        return (problem, state);
    }

    /// <summary>Gives the change in H that G has made.</summary>
    private static double Run(Discretization problem, State state, double end, int steps, PreconditionerKind preconditioner)
    {
        var plan = StepPlan.For(problem, Scheme.DiscreteGradient, 4);
        var stepper =
            new Stepper(problem, plan, new DirichletRows(problem, []), state, new SolverOptions { Preconditioner = preconditioner });
        double change = 0;
        for (int step = 0; step < steps; step++)
        {
            Assert.True(stepper.TryStep(end / steps, end * (step + 1) / steps, CancellationToken.None));
            change -= end / steps * stepper.EntropyProduction();
            state.CopyFrom(stepper.End);
        }

        return change;
    }

    private sealed class PlaceList(CellPart[][] places) : IModelData
    {
        public int CoefficientCount => 0;

        public CellPart[] Place(int index) => places[index];

        public DiscreteCoefficient Coefficient(int index) => throw new ArgumentOutOfRangeException(nameof(index));
    }
}
