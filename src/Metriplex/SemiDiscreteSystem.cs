using MathNet.Numerics.LinearAlgebra;
using Metriplex.Assemblers;
using Metriplex.Kernels;
using Metriplex.LinearAlgebra;
using Metriplex.Problems;
using Metriplex.Spaces;

namespace Metriplex;

/// <summary>The parts of M da/dt = J(a) b + G(a) c + f, M b = ∇H(a), M c = ∇S(a), as sparse matrices and dense vectors.</summary>
/// <remarks>
/// A state a lists the <see cref="FieldValues.Values"/> of the first field, then of the next. Rows of fixed nodes are kept, so that
/// the caller can treat them as needed, and constraints are left out. A part that the model lacks is zero. The time is the simulation's.
/// Use it on the thread of its simulation.
/// </remarks>
public sealed class SemiDiscreteSystem
{
    private readonly Discretization problem;
    private readonly Func<State> current;
    private readonly Func<double> time;
    private readonly State state;
    private readonly StateCompleter completer;
    private readonly (VectorSpace Space, IReadOnlyDictionary<int, Point[]> Frames, int Offset)[] vectors;

    internal SemiDiscreteSystem(Discretization problem, Func<State> current, Func<double> time)
    {
        (this.problem, this.current, this.time) = (problem, current, time);
        state = problem.NewState();
        completer = new StateCompleter(problem, state);
        vectors =
        [
            .. from field in Enumerable.Range(0, problem.FieldCount)
               let space = problem.Spaces.Fields[field].Functions as VectorSpace
               where space is not null
               select (space, space.Frames, state.Fields[field].Offset),
        ];
    }

    /// <summary>The length of a state: the number of values of all fields together.</summary>
    public int Size => state.FieldValues.Length;

    internal int[] FieldLengths => Array.ConvertAll(state.Fields, values => values.Length);

    /// <summary>A copy of the simulation's current state.</summary>
    public Vector<double> GetState() => Cartesian(current().FieldValues.Span.ToArray());

    /// <summary>The mass matrix, with one block for each field. Its weights are those of the simulation's current state.</summary>
    public Matrix<double> M() => M(GetState());

    /// <summary>The mass matrix, with the fields' weights.</summary>
    /// <param name="state">The state a.</param>
    public Matrix<double> M(Vector<double> state)
    {
        Load(state);
        return ToMatrix([.. problem.InnerProducts.Select((mass, field) => new Block(field, field, mass.At(this.state).Matrix.Values, 1))]);
    }

    /// <summary>The source f.</summary>
    /// <param name="state">The state a.</param>
    public Vector<double> Source(Vector<double> state)
    {
        Load(state);
        var probe = new StateProbe(problem, this.state);
        return Cartesian(problem.Source.Evaluate(slot => probe.Find(slot, []), this.state.Time).Span.ToArray());
    }

    /// <summary>The skew matrix of the Poisson operator.</summary>
    /// <param name="state">The state a.</param>
    public Matrix<double> J(Vector<double> state) => Operator(problem.J, state);

    /// <summary>The symmetric matrix of the metric.</summary>
    /// <param name="state">The state a.</param>
    public Matrix<double> G(Vector<double> state) => Operator(problem.G, state);

    /// <summary>The Hamiltonian.</summary>
    /// <param name="state">The state a.</param>
    public double H(Vector<double> state) => Value(problem.H, state);

    /// <summary>The entropy.</summary>
    /// <param name="state">The state a.</param>
    public double S(Vector<double> state) => Value(problem.S, state);

    /// <summary>The derivatives of the Hamiltonian by the nodal values.</summary>
    /// <param name="state">The state a.</param>
    public Vector<double> GradientH(Vector<double> state) => Gradient(problem.H, state);

    /// <summary>The derivatives of the entropy by the nodal values.</summary>
    /// <param name="state">The state a.</param>
    public Vector<double> GradientS(Vector<double> state) => Gradient(problem.S, state);

    private void Load(Vector<double> state)
    {
        ArgumentNullException.ThrowIfNull(state);
        if (state.Count != Size)
        {
            throw new ArgumentException($"The state has {state.Count} values, but needs {Size}: one for each field and node. Start from GetState().", nameof(state));
        }

        if (Array.Exists(vectors, field => field.Space.Frames != field.Frames && field.Space.Frames.Count + field.Frames.Count > 0))
        {
            throw new InvalidOperationException("A side of a vector field has been fixed since. Call GetSemiDiscreteSystem() again.");
        }

        double[] values = state.ToArray();
        Array.ForEach(vectors, field => field.Space.FromCartesian(values.AsSpan(field.Offset, field.Space.DofCount)));
        values.CopyTo(this.state.FieldValues.Span);
        this.state.Time = time();
        completer.Complete();
    }

    /// <summary>A node on a slip wall holds its components in a frame of its own, which the caller never sees.</summary>
    private Vector<double> Cartesian(double[] values)
    {
        Array.ForEach(vectors, field => field.Space.ToCartesian(values.AsSpan(field.Offset, field.Space.DofCount)));
        return Vector<double>.Build.Dense(values);
    }

    private Matrix<double> Cartesian(Matrix<double> matrix)
    {
        (int Row, int Column, double Value)[] turned =
        [
            .. from field in vectors
               from frame in field.Frames
               let first = field.Offset + (frame.Key * field.Space.Components)
               from own in Enumerable.Range(0, field.Space.Components)
               from axis in Enumerable.Range(0, field.Space.Components)
               select (first + axis, first + own, frame.Value[own][axis]),
        ];
        if (turned.Length == 0)
        {
            return matrix;
        }

        IEnumerable<int> plain = Enumerable.Range(0, Size).Except(turned.Select(entry => entry.Row));
        Matrix<double> rotation = Matrix<double>.Build.SparseOfIndexed(Size, Size, turned.Concat(plain.Select(row => (row, row, 1.0))));
        return rotation * matrix * rotation.Transpose();
    }

    private double Value(DiscreteGradient? functional, Vector<double> state)
    {
        Load(state);
        return functional is null ? 0 : this.state.Quantities[functional.Quantity];
    }

    private Variation? Vary(DiscreteGradient? functional) => functional is null ? null : new Variation(problem, functional, state);

    private Vector<double> Gradient(DiscreteGradient? functional, Vector<double> state)
    {
        Load(state);
        return Cartesian(Vary(functional)?.Gradient[0].Array ?? new double[Size]);
    }

    private Matrix<double> Operator(DiscreteForm form, Vector<double> state)
    {
        Load(state);
        var probe = new StateProbe(problem, this.state);
        DofVector[] ones = Array.ConvertAll(problem.Spaces.Fields, space => space.One);

        // The operator is linear in its argument, so its matrix is its derivative at any argument.
        return ToMatrix([.. form.Derivative(slot => slot.Role == Role.Trial, slot => probe.Find(slot, ones), this.state.Time)
            .Select(term => new Block(term.Row, term.Column.Index, term.Values, term.Scale))]);
    }

    private SparsityPattern Pattern(int row, int column) =>
        problem.Assembler.Matrices(problem.Dofs.SpaceOf(row), problem.Dofs.SpaceOf(column)).Pattern;

    private Matrix<double> ToMatrix(List<Block> blocks)
    {
        List<int> starts = [0], columns = [];
        List<double> values = [];
        for (int field = 0; field < problem.FieldCount; field++)
        {
            (SparsityPattern Pattern, int First, Block[] Terms)[] row = [.. blocks.Where(block => block.Row == field)
                .GroupBy(block => block.Column).OrderBy(group => group.Key)
                .Select(group => (Pattern(field, group.Key), state.Fields[group.Key].Offset, group.ToArray()))];
            for (int dof = 0; dof < state.Fields[field].Length; dof++)
            {
                foreach ((SparsityPattern pattern, int first, Block[] terms) in row)
                {
                    for (int entry = pattern.RowStart[dof]; entry < pattern.RowStart[dof + 1]; entry++)
                    {
                        columns.Add(first + pattern.Columns[entry]);
                        values.Add(terms.Sum(term => term.Scale * term.Values[entry]));
                    }
                }

                starts.Add(values.Count);
            }
        }

        return Cartesian(
            Matrix<double>.Build.SparseFromCompressedSparseRowFormat(Size, Size, values.Count, [.. starts], [.. columns], [.. values]));
    }

    private sealed record Block(int Row, int Column, double[] Values, double Scale);
}
