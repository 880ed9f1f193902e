using System.Globalization;
using Metriplex.Compiler.Binding;
using static Metriplex.Compiler.Emission.CodeWriter;

namespace Metriplex.Compiler.Emission;

/// <summary>A simplex with the degree p. A node, where pointwise formulas are evaluated, has dimension 0.</summary>
internal sealed record Element(int Dimension, int Degree)
{
    public int Corners => Dimension + 1;

    public double ReferenceMeasure => Dimension == 3 ? 1.0 / 6 : 1.0 / Dimension;

    public string Name => (Dimension == 1 ? "Interval" : Dimension == 2 ? "Triangle" : "Tetrahedron") + "P" + Number(Degree);
}

/// <summary>The basis of a space on an element, as a kernel reads it.</summary>
/// <remarks>
/// The degrees of freedom come in blocks that share the tables: one for each component, or one in all for hcurl and hdiv.
/// </remarks>
/// <param name="Space">The space.</param>
/// <param name="Element">The element.</param>
/// <param name="Index">The number by which a kernel asks for its tables.</param>
internal sealed record Basis(Space Space, Element Element, int Index)
{
    public int Degree => Space.Family == Family.Constant ? 0 : Element.Degree - (Space.IsLower ? 1 : 0);

    public int Blocks => Space.IsCompatible ? 1 : Space.Components;

    /// <summary>The degrees of freedom of one block.</summary>
    public int Nodes => (Space.Family, Element.Dimension) switch
    {
        (Family.Hcurl or Family.Hdiv, 2) => Degree * (Degree + 2),
        (Family.Hcurl, _) => Degree * (Degree + 2) * (Degree + 3) / 2,
        (Family.Hdiv, _) => Degree * (Degree + 1) * (Degree + 3) / 2,
        _ => Enumerable.Range(1, Element.Dimension).Aggregate(1, (count, k) => count * (Degree + k) / k),
    };

    public int Size => Blocks * Nodes;

    /// <summary>The tables at each point: the values, then the derivatives.</summary>
    public int Tables => Element.Dimension + (Space.Family == Family.Hcurl && Element.Dimension == 3 ? 3 : 1);

    /// <summary>Whether each component is given by its values at the corners.</summary>
    public bool IsLinear => Degree == 1 && !Space.IsCompatible;

    /// <summary>The name of its tables in a kernel.</summary>
    public string Name => "basis" + (Index == 0 ? "" : Number(Index));

    public static string Offset(int start, string index) => start == 0 ? index
        : int.TryParse(index, NumberStyles.None, CultureInfo.InvariantCulture, out int known) ? Number(start + known)
        : $"{Number(start)} + {index}";

    public string Entry(int table, string node) => $"{Name}[{Offset(table * Nodes, node)}]";
}

/// <summary>Numbers the spaces of a system as its kernels first use them. That of scalars is always the first.</summary>
internal sealed class Bases(Element element)
{
    private readonly List<Basis> all = [new(Space.Scalar, element, 0)];

    public IReadOnlyList<Basis> All => all;

    public Element Element => element;

    public Basis this[Space space]
    {
        get
        {
            all.AddRange(all.Exists(basis => basis.Space == space) ? [] : [new Basis(space, element, all.Count)]);
            return all.Find(basis => basis.Space == space);
        }
    }
}
