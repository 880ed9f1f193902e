using Metriplex.LinearAlgebra;

namespace Metriplex.Problems;

/// <summary>Warns where what an auxiliary problem removes from its right side and its solution may not be what is meant.</summary>
internal static class RemovedMeans
{
    // Interpolating data of mean zero leaves less than this share of the right side.
    private const double Noticeable = 1e-2;

    // The normals of a round side of coarse, straight and uneven cells are off by up to this angle.
    private const double RoughNormals = 0.1;

    public static IEnumerable<Notice> Find(Discretization problem, State state) =>
        Unweighted(problem, state).Concat(NotRemoved(problem, state));

    private static IEnumerable<Notice> NotRemoved(Discretization problem, State state) =>
        from auxiliary in problem.Auxiliaries
        where auxiliary.IsNearlyFree(state, RoughNormals)
        select Notice.Warning(
            $"The sides that fix the normal component of '{auxiliary.Fixed.Name}' nearly let it slide as a rigid body, so a small change "
            + "of the mesh changes that motion much. If it should be free, curve or refine the cells there. If not, fix it at a point.");

    /// <summary>In an axisymmetric problem the plain mean is a charge that grows toward the axis as 1 / r.</summary>
    private static IEnumerable<Notice> Unweighted(Discretization problem, State state)
    {
        bool hasKnownWeight = problem.Kernels.Weights.Any(weight => weight is { Degree: 0 });
        foreach ((int index, AuxiliaryProblem auxiliary) in hasKnownWeight ? problem.Auxiliaries.Index() : [])
        {
            DofVector rightSide = auxiliary.Right.Evaluate(state.Find, state.Time).Blocks[0];
            DofVector removed = problem.Spaces.Auxiliaries[index].NewVector();
            removed.CopyFrom(rightSide);
            auxiliary.SolverAt(state).NullSpace.MakeCompatible(removed);
            removed.Add(-1, rightSide);
            if (removed.MaxNorm() > Noticeable * rightSide.MaxNorm())
            {
                string cause = auxiliary.Fixed.Boundaries.Length > 0 ? "has a part that no side fixes" : "has no fixed side";
                yield return Notice.Warning(
                    $"The equation of '{problem.AuxiliaryName(index)}' {cause}, so its right side loses its mean. "
                    + "That is the plain mean, which ignores the model's weights. Subtract the background that you mean in the equation, "
                    + "or fix a side.");
            }
        }
    }
}
