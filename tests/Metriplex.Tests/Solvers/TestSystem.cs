using Metriplex.LinearAlgebra;
using Metriplex.Solvers;

namespace Metriplex.Tests.Solvers;

/// <summary>The equations g(xᵢ) + c Σⱼ (xᵢ − xⱼ) = fᵢ on a graph, for the increment of x from an origin.</summary>
internal sealed class TestSystem : INonlinearSystem, IJacobian
{
    private readonly SparsityPattern graph;
    private readonly BlockVector residuals;
    private readonly BlockMatrix matrix;

    /// <param name="graph">Couples the unknowns.</param>
    /// <param name="layout">By default, that of a serial run. A ghost has no equation here.</param>
    /// <param name="isIncrement">False to solve for x itself.</param>
    public TestSystem(SparsityPattern graph, DofLayout? layout = null, bool isIncrement = true)
    {
        this.graph = graph;
        layout ??= new DofLayout(ComputeContext.Serial(), graph.Count);
        (Origin, Load, Unknowns) = (new DofVector(layout), new DofVector(layout), new BlockVector(layout.Context, [layout]));
        residuals = Unknowns.Similar();
        matrix = new BlockMatrix(1, (_, _) => graph);
        Blocks = [new UnknownBlock([], isIncrement ? Origin : null, null, IsElliptic: false, MassScale: 1)];
    }

    public Func<double, double> G { get; set; } = x => x;

    public Func<double, double> Slope { get; set; } = _ => 1;

    public double Coupling { get; set; }

    public DofVector Origin { get; }

    public DofVector Load { get; }

    public int Assemblies { get; private set; }

    public BlockVector Unknowns { get; }

    public UnknownBlock[] Blocks { get; }

    public int PrimaryCount => 1;

    public int CoupledCount => 1;

    public bool HasSeveralQuantities => false;

    public double Parameter { get; set; } = 1;

    public ProblemSize Size => new(graph.Count, Dimension: 2, Degree: 1);

    public double ResidualCost => graph.Columns.Length;

    public bool IsConstant { get; init; }

    public double Cost { get; init; }

    public int[][] ForeignRows => [[]];

    /// <summary>The largest residual.</summary>
    public double Error => EvaluateResiduals(null).MaxNorm();

    private int Owned => Origin.Layout.Owned[0].End.Value;

    public static TestSystem Scalar(Func<double, double> g, Func<double, double> slope, double origin)
    {
        var system = new TestSystem(SparsityPattern.FromCells(1, [0], 1)) { G = g, Slope = slope };
        system.Origin[0] = origin;
        return system;
    }

    public double X(int dof) => Origin[dof] + Unknowns[dof];

    public void SetLoad(Func<int, double> load) => Enumerable.Range(0, Load.Length).Select(load).ToArray().CopyTo(Load.Span);

    public void SetDirichletValues()
    {
    }

    public BlockVector EvaluateResiduals(Action<int, DofVector>? onSubproblem)
    {
        for (int dof = 0; dof < Owned; dof++)
        {
            residuals[dof] = Load[dof] - G(X(dof)) - (Coupling * graph.Row(dof).ToArray().Sum(other => X(dof) - X(other)));
        }

        return residuals;
    }

    public BlockPattern JacobianPattern(int blocks) => matrix.Pattern;

    public IJacobian CreateJacobian(int blocks, IEnumerable<int[]> interleaved) => this;

    public BlockMatrix Assemble()
    {
        Assemblies++;
        for (int dof = 0; dof < graph.Count; dof++)
        {
            matrix[0, 0].Values.AsSpan(graph.RowStart[dof], graph.Row(dof).Length).Fill(dof < Owned ? -Coupling : 0);
            matrix.Diagonal(0, dof, 0) = dof < Owned ? Slope(X(dof)) + (Coupling * (graph.Row(dof).Length - 1)) : 1;
        }

        return matrix;
    }
}
