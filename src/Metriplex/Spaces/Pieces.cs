using Metriplex.Meshes;

namespace Metriplex.Spaces;

/// <summary>The connected components of a mesh, and the one that each degree of freedom of a space lies in.</summary>
internal sealed record Pieces(int[] OfDof, int Count)
{
    public static Pieces Of(IFunctionSpace space)
    {
        (Mesh mesh, int[] cellDofs, int perCell) = (space.Mesh, space.CellDofs, space.Element.DofCount);
        if (mesh.Part is not { } part)
        {
            return new Pieces(DisjointSets.OfCells(space.DofCount, cellDofs, perCell, out int count), count);
        }

        // What is apart here may be joined on another rank.
        int[] ofDof = new int[space.DofCount];
        for (int entry = 0; entry < cellDofs.Length; entry++)
        {
            ofDof[cellDofs[entry]] = part.PieceOf[mesh.Merging.NodeOfVertex[mesh.Cell(entry / perCell)[0]]];
        }

        return new Pieces(ofDof, part.Whole.Pieces);
    }
}
