using Metriplex.Kernels;
using Metriplex.LinearAlgebra;
using Metriplex.Meshes;
using Metriplex.Spaces;

namespace Metriplex.Assemblers;

/// <summary>A function space as one run holds it: with the layout of its vectors, and its number among the run's spaces.</summary>
internal sealed class DiscreteSpace(IFunctionSpace functions, DofLayout layout, int index, SpaceKernels? kind = null)
{
    /// <summary>Null for plain scalars.</summary>
    public SpaceKernels? Kind => kind;

    public bool IsPlain => kind is null;

    public bool IsVector => kind?.IsVector == true;

    /// <summary>The number of coupled scalars that it holds, or else 1.</summary>
    public int Scalars => functions is VectorSpace { IsVector: false } coupled ? coupled.Components : 1;

    /// <summary>The values at each node, or zero if the degrees of freedom are no values at nodes that cells share.</summary>
    public int NodalComponents => functions switch { LagrangeSpace => 1, VectorSpace vectors => vectors.Components, _ => 0 };

    public IFunctionSpace Functions => functions;

    public DofLayout Layout => layout;

    /// <summary>The number by which a kernel asks for its basis.</summary>
    public int Index => index;

    public IFiniteElement Element => functions.Element;

    public int DofCount => functions.DofCount;

    /// <summary>The function that is one everywhere; for vectors, the one whose degrees of freedom are all one.</summary>
    public DofVector One => field ??= CreateOne();

    /// <summary>All ranks must ask for it together.</summary>
    public WholeOrder Order => field ??= new WholeOrder(functions, layout);

    public DofVector NewVector() => new(layout);

    /// <summary>The degrees of freedom that decide a function on a vertex, an edge or a facet of a cell.</summary>
    public IEnumerable<int> DofsOn(CellPart part) => Enumerable.Range(0, Element.DofCount)
        .Where(local => (Element.Support(local) & ~part.Vertices) == 0)
        .Select(local => functions.CellDofs[(part.Cell * Element.DofCount) + local]);

    /// <summary>Those on any of some parts, ascending.</summary>
    public int[] DofsOn(IEnumerable<CellPart> parts) => [.. parts.SelectMany(DofsOn).Distinct().Order()];

    /// <summary>Those on the facet opposite a corner of a cell.</summary>
    public IEnumerable<int> FacetDofs(int cell, int corner) => DofsOn(CellPart.Facet(functions.Mesh.Dimension, cell, corner));

    /// <summary>Where a degree of freedom lies, for a message.</summary>
    public string Describe(int dof) => functions.Mesh.Describe(functions.Position(dof));

    /// <summary>Where the first of some degrees of freedom lies that any rank owns, or null if there is none.</summary>
    public string? DescribeFirst(IEnumerable<int> dofs) => layout.Ranks.First(dofs.Where(layout.Owns).Select(Describe).FirstOrDefault());

    /// <summary>Where the degree of freedom with the least key lies, among those of all ranks.</summary>
    public string DescribeLeast(Func<int, double> key)
    {
        int[] best = [.. layout.OwnedDofs.OrderBy(key).Take(1)];
        return DescribeFirst(layout.Ranks.HasLeast(best is [var dof] ? key(dof) : double.PositiveInfinity) ? best : []) ?? "some place";
    }

    private DofVector CreateOne()
    {
        DofVector one = NewVector();
        functions.SetToOne(one.Span);
        return one;
    }
}
