using Metriplex.Cli.Tests.Soundness;
using Metriplex.Integrators.Equations;
using Metriplex.Integrators.Evaluation;
using Metriplex.LinearAlgebra;
using Metriplex.LinearAlgebra.Factorizations;
using Metriplex.Sides;
using Metriplex.Solvers;
using Metriplex.Solvers.Plans;
using static Metriplex.Cli.Tests.Soundness.Problem;
using static Metriplex.Cli.Tests.Vectors.VectorModels;

namespace Metriplex.Cli.Tests.Vectors;

public sealed class CondensationTests
{
    private const string Solid = """
        field q, p : vector
        let strain = (grad q + transpose (grad q) + transpose (grad q) * grad q) / 2
        let H = integral (dot p p / 2 + 100 * dot strain strain + (dot q q) ** 2)
        let J (zq, zp) = (zp, -zq)
        """;

    private const string Damping = "\nlet S = -integral (dot p p / 2)\nlet G (yq, yp) (vq, vp) = integral (dot (grad yp) (grad vp))";
    private const string Incompressible = "\nconstraint pressure = div q";

    [Theory]
    [InlineData("", "clamp", Scheme.DiscreteGradient, 2, 2)]
    [InlineData("", "clamp", Scheme.DiscreteGradient, 6, 6)]
    [InlineData("", "rollers", Scheme.Radau, 3, 4)]
    [InlineData("", "none", Scheme.Gauss, 4, 4)]
    [InlineData(Damping, "clamp", Scheme.DiscreteGradient, 2, 1)]
    [InlineData(Incompressible, "clamp", Scheme.Radau, 1, 1)]
    public void EliminationLeavesTheSolutionOfTheWholeSystem(string more, string sides, Scheme scheme, int order, int eliminated)
    {
        var simulation = Create(Solid + more, Moved(2, 3, point => Turn(point, 2)), 2);
        foreach (string name in (string[])["q", "p"])
        {
            simulation.SetVector(name, point => new(0.1 * point.Y * point.Y, 0.1 * point.X), sides == "clamp" ? ["xmin"] : []);
            if (sides == "rollers")
            {
                simulation.Field(name).FixNormal("all", 0);
            }
        }

        var (problem, state) = (simulation.Problem, simulation.Complete());
        var rows = new DirichletRows(problem, new Balances(problem, state, arePossible: true).Found);
        var system = new StepSystem(new StepEquations(problem, StepPlan.For(problem, scheme, order), state), rows, state);
        system.SetInterval(new StepInterval(0, 0.1, 0.1));
        int blocks = system.Blocks.Length;
        BlockMatrix matrix = system.CreateJacobian(blocks, interleaved: []).Assemble();
        var random = new Random(1);
        double[] rightSide = [.. Enumerable.Range(0, matrix.Pattern.Count).Select(_ => random.NextDouble() - 0.5)];
        double[] Solve(FactorPlan plan)
        {
            IFactorization factors = plan.Create(problem.Spaces.Context.Team);
            double[] solution = [.. rightSide];
            Assert.True(factors.Factor(matrix));
            factors.Solve(solution, solution);
            return solution;
        }

        double[] whole = Solve(new PivotingPlan(matrix.Pattern, [.. system.Blocks.Select(block => block.IsMultiplier)], isSingle: false));
        double[] condensed = Solve(new FactorPlanner(system).Plan(blocks, PreconditionerKind.LU));

        Assert.Equal(eliminated, system.Condense([.. Enumerable.Range(0, blocks)])?.Eliminated.Length);
        Assert.InRange(whole.Zip(condensed, (a, b) => Math.Abs(a - b)).Max(), 0, 1e-9 * whole.Max(Math.Abs));
    }

    [Theory]
    [InlineData(PreconditionerKind.IncompleteLU)]
    [InlineData(PreconditionerKind.SingleLU)]
    public void InexactFactorsReachTheSameMotion(PreconditionerKind kind)
    {
        static Simulation Run(PreconditionerKind kind) => Create(Solid, Unit(3, 2), 2, new() { Solver = new() { Preconditioner = kind } })
            .SetVector("q", _ => default, "xmin").SetVector("p", point => new(0, point.X), "xmin").RunTo(0.05, 3);

        Assert.InRange(Run(kind).Distance(Run(PreconditionerKind.LU), "p"), 0, 1e-11);
    }
}
