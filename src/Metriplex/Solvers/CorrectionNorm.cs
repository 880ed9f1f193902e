using Metriplex.LinearAlgebra;
using static Metriplex.Solvers.SolverConstants;

namespace Metriplex.Solvers;

/// <summary>Measures corrections free of units: each block by its largest value, relative to the size of its unknown.</summary>
internal sealed class CorrectionNorm(INonlinearSystem system)
{
    private readonly PassNorms norms = new(system.Unknowns);
    private readonly double[] origins = new double[system.Blocks.Length];
    private readonly BlockScale[] largestOrigins = new BlockScale[system.PrimaryCount];
    private readonly BlockScale[] scales = new BlockScale[system.Blocks.Length];
    private readonly BlockScale[] drivenScales = new BlockScale[system.Blocks.Length];
    private readonly BlockScale[] trialScales = new BlockScale[system.Blocks.Length];

    /// <summary>Takes the sizes of the origins, which stay the same throughout a solve.</summary>
    public void BeginSolve()
    {
        for (int block = 0; block < origins.Length; block++)
        {
            origins[block] = system.Blocks[block].Origin?.ShareOfMaxNorm() ?? 0;
        }

        system.Unknowns.Layout.Ranks.Max(origins);
        for (int block = 0; block < largestOrigins.Length; block++)
        {
            largestOrigins[block] = new BlockScale(Math.Max(largestOrigins[block].Own, origins[block]), 0);
        }
    }

    public Correction Measure(BlockVector residuals, BlockVector changes, Preconditioner preconditioner)
    {
        norms.BeginPass(changes, residuals);
        if (system.HasSeveralQuantities)
        {
            return WithDrivenScales(new Correction(residuals, changes, preconditioner, scales, double.NaN));
        }

        MeasureOwn(scales, system.PrimaryCount);
        return new Correction(residuals, changes, preconditioner, scales, Largest(scales));
    }

    /// <summary>A quantity that only round-off keeps from zero has no size of its own. This measures it by what drives it.</summary>
    public Correction WithDrivenScales(in Correction correction)
    {
        Preconditioner preconditioner = correction.Preconditioner;
        MeasureOwn(drivenScales, preconditioner.Design.Blocks);
        Drive(preconditioner, drivenScales);
        return correction with { Scales = drivenScales, Size = Largest(drivenScales) };
    }

    /// <summary>Whether each block that changes by more than a share of its own size is driven by blocks that do not.</summary>
    /// <remarks>Stiff blocks that run away together would otherwise lend each other sizes beside which any change is nothing.</remarks>
    public bool IsAnchored(in Correction correction, double share)
    {
        bool borrows = false;
        for (int block = 0; block < system.PrimaryCount; block++)
        {
            BlockScale scale = correction.Scales[block];
            borrows |= scale.Driven > 0 && norms.OfChange(block) > share * scale.Own;
        }

        if (!borrows || Largest(largestOrigins) <= CancellationNoise)
        {
            return true;
        }

        MeasureOwn(trialScales, correction.Preconditioner.Design.Blocks);
        for (int block = 0; block < correction.Preconditioner.Design.Blocks; block++)
        {
            bool hasSettled = norms.OfChange(block) <= share * trialScales[block].Own;
            trialScales[block] = hasSettled ? trialScales[block] : default;
        }

        Drive(correction.Preconditioner, trialScales);
        return Largest(trialScales) <= share;
    }

    /// <summary>The largest relative change of the factored blocks that are not primary.</summary>
    public double OfOtherBlocks(in Correction correction)
    {
        double largest = 0;
        for (int block = system.PrimaryCount; block < correction.Preconditioner.Design.Blocks; block++)
        {
            largest = Math.Max(largest, RelativeChange(block));
        }

        return largest;
    }

    /// <summary>The largest relative error that multigrid is estimated to have left in a subproblem.</summary>
    public double OfIterativeSubproblems(in Correction correction)
    {
        double largest = 0;
        for (int block = correction.Preconditioner.Design.Blocks; block < origins.Length; block++)
        {
            if (system.Blocks[block].Subproblem is { IsIterative: true } solver)
            {
                largest = Math.Max(largest, solver.Contraction * RelativeChange(block));
            }
        }

        return largest;
    }

    /// <summary>Whether the subproblems that were corrected on their own are solved to a tolerance.</summary>
    public bool SubproblemsAreSolved(in Correction correction, double tolerance)
    {
        for (int block = correction.Preconditioner.Design.Blocks; block < origins.Length; block++)
        {
            double left = system.Blocks[block].Subproblem!.Contraction * norms.OfChange(block);
            if (left > tolerance * origins[block] && left > tolerance * norms.OfUnknown(block))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>
    /// Whether the residuals are small at all. Factors taken at a wild iterate can make every correction look like nothing.
    /// </summary>
    /// <remarks>
    /// A block that has decayed to noise has a residual of noise too, on the scale that it once had. A driven scale comes from the
    /// factors, so it counts only if they are trusted.
    /// </remarks>
    public bool IsPlausible(in Correction correction, bool trustsFactors)
    {
        for (int block = 0; block < system.PrimaryCount; block++)
        {
            BlockScale size = correction.Scales[block];
            double scale = Math.Max(trustsFactors ? size.Value : size.Own, Underflow), largest = largestOrigins[block].Own;
            double allowed =
                PlausibleResidual * system.Blocks[block].MassScale * (scale < DecayedShare * largest ? LargestNoise * largest : scale);
            if (norms.OfResidual(block) <= allowed)
            {
                continue;
            }

            // Where nothing is fixed, the mass alone holds the mean. Once that is lost in rounding, so is the solution.
            bool mayBeRounding = trustsFactors && correction.Preconditioner.Design.IsExact && HasFixedValues(block);
            if (!mayBeRounding || !IsRounding(correction, block, block + 1))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Whether a small correction by these factors may belong to a large error.</summary>
    public bool MayHideError(Preconditioner preconditioner)
    {
        for (int block = 0; block < system.PrimaryCount && !preconditioner.Design.SeesSmoothErrors; block++)
        {
            // The diagonal once the other blocks are eliminated. The block's own is among the terms.
            double diagonal = 0;
            for (int other = 0; other < preconditioner.Design.Blocks; other++)
            {
                double pivot = system.Blocks[other].IsMultiplier ? 0 : preconditioner.Magnitude(other, other);
                diagonal += pivot > 0 ? preconditioner.Magnitude(block, other) * preconditioner.Magnitude(other, block) / pivot : 0;
            }

            if (diagonal > StiffestForIncomplete * system.Blocks[block].MassScale)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Whether an iteration that has stopped improving has done so because of round-off.</summary>
    public bool IsAtRoundOff(in Correction correction)
    {
        if (Largest(largestOrigins) <= CancellationNoise)
        {
            return true;
        }

        return correction.Size <= LargestNoise && IsRounding(correction, 0, correction.Preconditioner.Design.Blocks);
    }

    private double RelativeChange(int block) =>
        norms.OfChange(block) / Math.Max(Math.Max(origins[block], norms.OfUnknown(block)), Underflow);

    private bool HasFixedValues(int block) => system.Unknowns.Blocks[block].Layout.OwnsAny(system.Blocks[block].Dirichlet);

    private void MeasureOwn(BlockScale[] sizes, int blocks)
    {
        for (int block = 0; block < blocks; block++)
        {
            sizes[block] = new BlockScale(Math.Max(origins[block], norms.OfUnknown(block)), 0);
        }
    }

    /// <summary>Whether some blocks' residuals are only the rounding of their terms, which a very stiff step makes large.</summary>
    private bool IsRounding(in Correction correction, int first, int end)
    {
        Preconditioner preconditioner = correction.Preconditioner;
        MeasureOwn(trialScales, preconditioner.Design.Blocks);
        bool isNoise = true;
        for (int block = first; block < end && isNoise; block++)
        {
            isNoise = norms.OfResidual(block) <= RoundOff * CancellingTerms(preconditioner, trialScales, block);
        }

        return isNoise;
    }

    private static void Drive(Preconditioner preconditioner, BlockScale[] sizes)
    {
        for (int block = preconditioner.Design.Blocks - 1; block >= 0; block--)
        {
            double own = sizes[block].Own, diagonal = preconditioner.Magnitude(block, block);
            double driven = DrivenShare * ((CancellingTerms(preconditioner, sizes, block) / diagonal) - own);
            sizes[block] = new BlockScale(own, double.IsFinite(driven) && driven > own ? driven : 0);
        }
    }

    /// <summary>The size of the terms that cancel in a block of residuals.</summary>
    private static double CancellingTerms(Preconditioner preconditioner, BlockScale[] sizes, int block)
    {
        double sum = 0;
        for (int column = 0; column < preconditioner.Design.Blocks; column++)
        {
            sum += preconditioner.Magnitude(block, column) * sizes[column].Value;
        }

        return sum;
    }

    private double Largest(BlockScale[] sizes)
    {
        double largest = 0;
        for (int block = 0; block < system.PrimaryCount; block++)
        {
            largest = Math.Max(largest, norms.OfChange(block) / Math.Max(sizes[block].Value, Underflow));
        }

        return largest;
    }
}
