using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Metriplex.LinearAlgebra.Dense;
using Metriplex.Threading;

namespace Metriplex.LinearAlgebra.Multigrid;

/// <summary>Moves a matrix and residuals from one level to the next coarser one, and corrections back. Vectors are block-major.</summary>
internal abstract unsafe class CoarseSpace(GalerkinPattern pattern, int blockSize, WorkerTeam team) : RowJob(pattern.Fine.Count, team)
{
    /// <summary>Pᵀ A P, for the last A.</summary>
    public PointBlockMatrix Matrix { get; } = new(pattern.Coarse, blockSize);

    public static CoarseSpace Create(GalerkinPattern pattern, int blockSize, WorkerTeam team) => blockSize switch
    {
        1 => new CoarseSpace<SizeOne>(pattern, blockSize, team),
        2 => new CoarseSpace<SizeTwo>(pattern, blockSize, team),
        3 => new CoarseSpace<SizeThree>(pattern, blockSize, team),
        4 => new CoarseSpace<SizeFour>(pattern, blockSize, team),
        _ => new CoarseSpace<AnySize>(pattern, blockSize, team),
    };

    /// <summary>Computes <see cref="Matrix"/>. The fixed unknowns are those of the first matrix.</summary>
    public abstract void Project(PointBlockMatrix fine);

    /// <summary>The size of each block of unknowns, in units that make them comparable.</summary>
    public abstract double[] Units { get; }

    /// <summary>Writes Pᵀ r.</summary>
    public abstract void Restrict(double[] residual, double[] coarse);

    /// <summary>Takes weight · <see cref="Matrix"/> · c from a coarse residual.</summary>
    public abstract void SubtractCoarseProduct(double weight, double[] coarse, double[] residual);

    /// <summary>Writes x = P c, and takes A x from the residual.</summary>
    public abstract void Prolong(double[] coarse, Span<double> solution, double[] residual);
}

/// <remarks>It keeps A P in single precision, which has fewer entries than A and reads only the short coarse vector.</remarks>
internal sealed unsafe class CoarseSpace<TSize> : CoarseSpace, IProductRows
    where TSize : struct, IBlockSize
{
    private readonly GalerkinPattern pattern;
    private readonly int blockSize;
    private readonly Equilibration equilibration;
    private readonly double[] rowScales;
    private readonly double[] magnitudes;
    private readonly double[] blockScales;
    private readonly PinnedBuffer<double> interleaved;

    // For each entry of A P: its block, column-major and free of units, and then the weight of P there.
    private readonly PinnedBuffer<float> images;
    private GalerkinProduct<TSize>? product;
    private FixedUnknowns? fixedUnknowns;
    private double[] savedRows = [];
    private double* fineSolution;
    private double[] fineResidual = [];
    private double[]? restricted;

    public CoarseSpace(GalerkinPattern pattern, int blockSize, WorkerTeam team)
        : base(pattern, blockSize, team)
    {
        (this.pattern, this.blockSize, equilibration) = (pattern, blockSize, new Equilibration(blockSize));
        (rowScales, magnitudes, blockScales) = (new double[blockSize], new double[Area], new double[Area]);
        interleaved = new((long)pattern.Coarse.Count * Size);
        images = new((long)pattern.Columns.Length * (Area + 1));
    }

    public override double[] Units => equilibration.ColumnScales;

    private int Size
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => TSize.Of(blockSize);
    }

    private int Area
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Size * Size;
    }

    public override void Project(PointBlockMatrix fine)
    {
        fixedUnknowns ??= new FixedUnknowns(fine);
        Array.Resize(ref savedRows, fixedUnknowns.RowPlaces.Length);
        FindUnits(fine);
        (product ??= new GalerkinProduct<TSize>(pattern, blockSize, fixedUnknowns)).Form(fine, Matrix, this);
        HoldUnreached();
    }

    public override void Restrict(double[] residual, double[] coarse)
    {
        int[] places = fixedUnknowns!.RowPlaces;
        for (int index = 0; index < places.Length; index++)
        {
            (savedRows[index], residual[places[index]]) = (residual[places[index]], 0);
        }

        (fineResidual, restricted) = (residual, coarse);
        Run();
        for (int index = 0; index < places.Length; index++)
        {
            residual[places[index]] = savedRows[index];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Prolong(double[] coarse, Span<double> solution, double[] residual)
    {
        for (int block = 0, nodes = pattern.Coarse.Count; block < Size; block++)
        {
            double unit = 1 / equilibration.ColumnScales[block];
            for (int node = 0; node < nodes; node++)
            {
                interleaved.Start[(node * Size) + block] = unit * coarse[(block * nodes) + node];
            }
        }

        fixed (double* target = solution[..residual.Length])
        {
            fineSolution = target;
            (fineResidual, restricted) = (residual, null);
            Run();
        }

        foreach (int place in fixedUnknowns!.ColumnPlaces)
        {
            solution[place] = 0;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void SubtractCoarseProduct(double weight, double[] coarse, double[] residual)
    {
        nint nodes = pattern.Coarse.Count;
        fixed (int* starts = pattern.Coarse.RowStart, columns = pattern.Coarse.Columns)
        fixed (double* values = Matrix.Values, source = coarse, target = residual)
        {
            for (nint node = 0; node < nodes; node++)
            {
                for (int row = 0; row < Size; row++)
                {
                    double sum = 0;
                    for (nint entry = starts[node], end = starts[node + 1]; entry < end; entry++)
                    {
                        double* block = values + (entry * Area) + (row * Size), known = source + columns[entry];
                        double product = block[0] * known[0];
                        for (int column = 1; column < Size; column++)
                        {
                            product += block[column] * known[column * nodes];
                        }

                        sum += product;
                    }

                    target[(row * nodes) + node] -= weight * sum;
                }
            }
        }
    }

    public override void Execute(int worker, int workers)
    {
        long rows = restricted is null ? pattern.Fine.Count : pattern.Coarse.Count;
        (int first, int end) = ((int)(rows * worker / workers), (int)(rows * (worker + 1) / workers));
        if (restricted is not null)
        {
            RestrictRows(restricted, first, end);
        }
        else if (Size <= 2)
        {
            ProlongShortRows(first, end);
        }
        else
        {
            ProlongRows(first, end);
        }
    }

    /// <summary>Scales that bring each block near 1, so that single precision holds it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindUnits(PointBlockMatrix fine)
    {
        Array.Clear(magnitudes);
        for (int node = 0; node < fine.Pattern.Count; node++)
        {
            for (int index = 0; index < Area; index++)
            {
                magnitudes[index] += Math.Abs(fine.Values[(fine.Pattern.Diagonal[node] * Area) + index]);
            }
        }

        equilibration.BalanceColumns(magnitudes);
        for (int row = 0; row < Size; row++)
        {
            double mean = Vectors.Dot(magnitudes.AsSpan(row * Size, Size), equilibration.ColumnScales) / fine.Pattern.Count;
            rowScales[row] = double.IsNormal(mean) ? mean : 1;
            Vectors.Scale(1 / rowScales[row], equilibration.ColumnScales, blockScales.AsSpan(row * Size, Size));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    void IProductRows.Keep(int place, double* blocks, int* offsets)
    {
        float* image = images.Start + ((nint)pattern.RowStart[place] * (Area + 1));
        (int length, int row) = (pattern.Row(place).Length, pattern.Order[place]);
        double* source = blocks;
        for (float* target = image, end = image + (length * (Area + 1)); target < end; target += Area + 1, source += Area)
        {
            if (Size == 2)
            {
                Pairs.Narrow(Pairs.Transpose(Vector256.Load(source) * Vector256.Create(blockScales))).Store(target);
                continue;
            }

            for (int index = 0; index < Area; index++)
            {
                target[(index % Size * Size) + (index / Size)] = (float)(blockScales[index] * source[index]);
            }
        }

        (int[] starts, int[] columns, float[] weights, _) = pattern.Prolongation;
        for (int entry = starts[row]; entry < starts[row + 1]; entry++)
        {
            image[(offsets[columns[entry]] / Area * (Area + 1)) + Area] = weights[entry];
        }
    }

    /// <summary>Where all the rows of an aggregate are conditions, the coarse level gets the same condition.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void HoldUnreached()
    {
        for (int node = 0; node < pattern.Coarse.Count && fixedUnknowns!.RowPlaces.Length > 0; node++)
        {
            Span<double> own = Matrix.Values.AsSpan(pattern.Coarse.Diagonal[node] * Area, Area);
            for (int row = 0; row < Size; row++)
            {
                if (own.Slice(row * Size, Size).ContainsAnyExcept(0.0))
                {
                    continue;
                }

                int column = 0;
                while (column < Size && !IsZeroColumn(own, column))
                {
                    column++;
                }

                column = column < Size ? column : row;
                own[(row * Size) + column] = rowScales[row] / equilibration.ColumnScales[column];
            }
        }
    }

    private bool IsZeroColumn(ReadOnlySpan<double> block, int column)
    {
        bool isZero = true;
        for (int row = 0; row < Size; row++)
        {
            isZero &= block[(row * Size) + column] == 0;
        }

        return isZero;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void RestrictRows(double[] coarse, int first, int end)
    {
        nint fineNodes = pattern.Fine.Count, coarseNodes = pattern.Coarse.Count;
        fixed (int* starts = pattern.Restriction.RowStart, columns = pattern.Restriction.Columns)
        fixed (float* weights = pattern.Restriction.Weights)
        fixed (double* residual = fineResidual, target = coarse)
        {
            // Two blocks share the reading of the weights.
            for (int block = 0; block < Size; block += 2)
            {
                int other = Math.Min(block + 1, Size - 1);
                double* one = residual + (block * fineNodes), two = residual + (other * fineNodes);
                for (nint row = first; row < end; row++)
                {
                    double sum = 0, otherSum = 0;
                    for (nint entry = starts[row], last = starts[row + 1]; entry < last; entry++)
                    {
                        double weight = Simd.Widen(weights[entry]);
                        sum += weight * one[columns[entry]];
                        otherSum += Size > 1 ? weight * two[columns[entry]] : 0;
                    }

                    target[(other * coarseNodes) + row] = otherSum;
                    target[(block * coarseNodes) + row] = sum;
                }
            }
        }
    }

    /// <summary>For one or two unknowns, whose whole block is one product.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ProlongShortRows(int first, int end)
    {
        nint nodes = pattern.Fine.Count;
        double* coarse = interleaved.Start, solution = fineSolution;
        float* block = images.Start + ((nint)pattern.RowStart[first] * (Area + 1));
        Vector128<double> columnUnits = Vector128.Create(equilibration.ColumnScales[0], equilibration.ColumnScales[^1]);
        Vector128<double> rowUnits = Vector128.Create(rowScales[0], rowScales[^1]);
        fixed (int* starts = pattern.RowStart, columns = pattern.Columns, order = pattern.Order)
        fixed (double* residual = fineResidual)
        {
            int* column = columns + starts[first];
            for (nint place = first; place < end; place++)
            {
                nint row = order[place];
                Vector256<double> products = default;
                Vector128<double> value = default;
                for (int* last = columns + starts[place + 1]; column < last; column++, block += Area + 1)
                {
                    Simd.Prefetch(block);
                    if (Size == 1)
                    {
                        value += Vector128.WidenLower(Vector128.Load(block)) * coarse[*column];
                        continue;
                    }

                    Vector128<double> known = Vector128.Load(coarse + (2 * (nint)(*column)));
                    products = Vector256.MultiplyAddEstimate(Simd.LoadWidened(block), Pairs.Spread(known), products);
                    value = Vector128.MultiplyAddEstimate(Vector128.WidenLower(Vector128.Create(block[Area])), known, value);
                }

                Vector128<double> image = rowUnits * (Size == 1 ? value : Pairs.Fold(products));
                value *= columnUnits;
                (solution[((Size - 1) * nodes) + row], residual[row]) = (value[1], residual[row] - image[0]);
                if (Size == 2)
                {
                    (solution[row], residual[nodes + row]) = (value[0], residual[nodes + row] - image[1]);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ProlongRows(int first, int end)
    {
        nint nodes = pattern.Fine.Count;
        double* coarse = interleaved.Start, solution = fineSolution;
        float* all = images.Start;
        fixed (int* starts = pattern.RowStart, columns = pattern.Columns, order = pattern.Order)
        fixed (double* residual = fineResidual, columnUnits = equilibration.ColumnScales, rowUnits = rowScales)
        {
            for (nint place = first; place < end; place++)
            {
                nint row = order[place];
                for (int lane = 0; lane < Size; lane += 4)
                {
                    // Lanes past the last block read whatever follows, and are never stored.
                    Vector256<double> value = default, image = default;
                    for (nint entry = starts[place], last = starts[place + 1]; entry < last; entry++)
                    {
                        float* block = all + (entry * (Area + 1));
                        double* known = coarse + ((nint)columns[entry] * Size);
                        Vector256<double> product = Simd.LoadWidened(block + lane) * known[0];
                        for (int column = 1; column < Size; column++)
                        {
                            product = Simd.AddScaled(product, Simd.LoadWidened(block + (column * Size) + lane), known[column]);
                        }

                        image += product;
                        value = Simd.AddScaled(value, Vector256.Load(known + lane), Simd.Widen(block[Area]));
                    }

                    for (int offset = 0; offset < 4; offset++)
                    {
                        if (lane + offset < Size)
                        {
                            solution[((lane + offset) * nodes) + row] = columnUnits[lane + offset] * value[offset];
                            residual[((lane + offset) * nodes) + row] -= rowUnits[lane + offset] * image[offset];
                        }
                    }
                }
            }
        }
    }
}
