using Metriplex.Assemblers;
using Metriplex.Integrators.Equations;
using Metriplex.LinearAlgebra;

namespace Metriplex.Integrators.Evaluation;

/// <summary>Tells the solver whether what it has left of the residuals would show in a balance law.</summary>
/// <remarks>
/// A law is a step's equations tested with a function. Beside H and S, ∫ u and ∫ u² of each field stand for the Casimirs.
/// </remarks>
internal sealed class BalanceTest
{
    // A step may miss a law by this share of its terms. Later steps may miss it by ever less, so that a long run's sum stays bounded.
    private const double Defect = 1e-15;
    private const int StepsAtFullDefect = 500;
    private const double Decay = 1.5;

    // The sizes of the terms change slowly, and cost as much to measure as the defects do.
    private const int StepsPerSize = 4;

    private readonly BalanceLaw[] laws;
    private readonly double[] sizes;
    private long steps;

    public BalanceTest(StepStorage storage)
    {
        StepEquations equations = storage.Equations;
        Dictionary<MassMatrix, DofVector> volumes = equations.Increments.DistinctBy(equations.MassOf)
            .ToDictionary(equations.MassOf, increment => Volumes(equations.MassOf(increment), increment.Space));
        Tested[] Bind(Func<Unknown, LinearCombination> test) => [.. equations.Increments
            .Select(increment => new Tested(
                storage.Bind(test(increment), increment.Space),
                storage.BlockOf(increment),
                equations.Path.Weight(increment),
                increment.Start!,
                storage[increment],
                volumes[equations.MassOf(increment)]))
            .Where(tested => tested.Test.Terms.Length > 0)];
        BalanceLaw OfField(int field, Func<Unknown, DofVector> test) =>
            new(Bind(increment => increment.Slot.Index == field ? new(new Given(test(increment))) : new()), []);

        // An estimate can do without the increments in its test function, which is then often one vector that needs no combining.
        laws =
        [
            .. equations.Functionals.Select((mixed, index) => new BalanceLaw(
                Bind(increment =>
                    equations.Balances[index][storage.BlockOf(increment)].Where(read => read is not Unknown { Start: not null })),
                [.. mixed.Pairings().Select(pair => (storage[pair.Increment], storage.BlockOf(pair.Variable), pair.Weight))])),
            .. Enumerable.Range(0, equations.Problem.FieldCount).SelectMany(field =>
                new[] { OfField(field, increment => increment.Space.One), OfField(field, increment => increment.Start!) }),
        ];
        sizes = new double[laws.Length];
    }

    /// <summary>Counts a step that is kept.</summary>
    public void EndStep() => steps++;

    /// <summary>Whether a share of some residuals is at round-off in every law.</summary>
    public bool Holds(BlockVector residuals, double shareLeft)
    {
        double allowed = Defect * Math.Pow(Math.Min(1, StepsAtFullDefect / (steps + 1.0)), Decay);
        for (int index = 0; index < laws.Length; index++)
        {
            bool resize = steps % StepsPerSize == 0 || sizes[index] == 0;
            double defect = 0, size = 0;
            foreach ((DofVector increment, int block, double weight) in laws[index].MixedEquations)
            {
                defect -= weight * increment.ShareOfDot(residuals.Blocks[block]);
            }

            foreach (Tested tested in laws[index].Increments)
            {
                (DofVector test, double scale) = tested.Test.EvaluateUpToScale();
                defect += scale * tested.Weight * test.ShareOfDot(residuals.Blocks[tested.Block]);
                size += resize ? Math.Abs(scale) * tested.Weight * tested.Size(test) : 0;
            }

            sizes[index] = resize ? size : sizes[index];
            if (shareLeft * Math.Abs(residuals.Layout.Ranks.Sum(defect)) > allowed * sizes[index])
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>A positive share of the mesh's weighted measure for each degree of freedom.</summary>
    private static DofVector Volumes(MassMatrix mass, DiscreteSpace space)
    {
        DofVector volumes = space.NewVector();
        mass.Matrix.Multiply(space.One, volumes);
        volumes.Set(volumes.Dot(space.One) / mass.Diagonal.Dot(space.One), mass.Diagonal);
        return volumes;
    }

    /// <summary>The equations of the increments with their test functions, and those of the mixed variables with theirs.</summary>
    private sealed record BalanceLaw(Tested[] Increments, (DofVector Increment, int Block, double Weight)[] MixedEquations);

    private sealed record Tested(BoundCombination Test, int Block, double Weight, DofVector Start, DofVector Increment, DofVector Volumes)
    {
        /// <summary>The magnitudes of the terms of ∫ test · field. A field that starts from zero is as large as its increment.</summary>
        public double Size(DofVector test) =>
            test.AbsoluteDot(Start, Volumes) is var size and > 0 ? size : test.AbsoluteDot(Increment, Volumes);
    }
}
