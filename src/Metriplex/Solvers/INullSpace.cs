using Metriplex.LinearAlgebra;

namespace Metriplex.Solvers;

/// <summary>The functions that an operator sends to zero, and what it takes to solve with it all the same.</summary>
/// <remarks>
/// The two projections make a solve the pseudoinverse in the inner product of the mass matrix. So the solve with the transpose is
/// the transpose of the solve, which keeps gradients exact.
/// </remarks>
internal interface INullSpace
{
    /// <summary>The number of null vectors.</summary>
    int Dimension { get; }

    /// <summary>For each, a degree of freedom whose equation follows from the others. A rank lists those that it holds.</summary>
    int[] Pins { get; }

    /// <summary>For each pin, the degree of freedom at its node that is held still in the place of that equation.</summary>
    int[] Held { get; }

    /// <summary>Takes from a right side the load of a null vector of the transpose, so that the problem can be solved.</summary>
    void MakeCompatible(DofVector rightSide);

    /// <summary>Makes a solution orthogonal to the null vectors.</summary>
    void RemoveMean(DofVector solution);

    bool IsSameAs(INullSpace other);
}
