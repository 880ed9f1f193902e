namespace Metriplex.LinearAlgebra.Factorizations;

/// <summary>Creates factors for a symmetric positive definite matrix on a pattern, whose rows have a layout.</summary>
internal delegate IFactorization FactorsOfMass(SparsityPattern pattern, DofLayout layout);

/// <summary>Factors of a mass matrix with Dirichlet rows. They leave out its zeros, so the components of a vector stay apart.</summary>
internal sealed class MassSolver
{
    private readonly int[] dirichlet;
    private readonly double[] given;
    private readonly IFactorization factors;

    public MassSolver(SparseMatrix mass, int[] dirichlet, FactorsOfMass create)
    {
        (Mass, this.dirichlet, given) = (mass, dirichlet, new double[dirichlet.Length]);
        var matrix = new PointBlockMatrix(mass.Pattern, 1);
        mass.Values.CopyTo(matrix.Values, 0);
        matrix.Isolate(dirichlet, dirichlet);
        matrix = matrix.WithoutZeros();
        (factors, Entries) = (create(matrix.Pattern, mass.RowSums.Layout), matrix.Values.Length);
        IsFactored = factors.Factor(matrix);
    }

    public SparseMatrix Mass { get; }

    public Ranks Ranks => Mass.RowSums.Layout.Ranks;

    public bool IsFactored { get; }

    /// <summary>The entries of the matrix that are not zero.</summary>
    public int Entries { get; }

    public double Cost => factors.SolveCost;

    /// <summary>Solves in place. At the Dirichlet rows the vector holds the values, and keeps them.</summary>
    public void Solve(Span<double> vector)
    {
        SparsityPattern pattern = Mass.Pattern;
        for (int index = 0; index < dirichlet.Length; index++)
        {
            given[index] = vector[dirichlet[index]];
        }

        for (int index = 0; index < dirichlet.Length; index++)
        {
            for (int entry = pattern.RowStart[dirichlet[index]]; entry < pattern.RowStart[dirichlet[index] + 1]
                && given[index] != 0; entry++)
            {
                vector[pattern.Columns[entry]] -= Mass.Values[entry] * given[index];
            }
        }

        factors.Solve(vector, vector);
        for (int index = 0; index < dirichlet.Length; index++)
        {
            vector[dirichlet[index]] = given[index];
        }
    }
}
