namespace Metriplex.Meshes;

/// <summary>Union–find over the integers from 0. A set's root is its smallest member.</summary>
internal sealed class DisjointSets
{
    private readonly int[] parent;

    public DisjointSets(int count)
    {
        parent = new int[count];
        for (int i = 0; i < count; i++)
        {
            parent[i] = i;
        }
    }

    /// <summary>Labels the members that cells join, each of which lists so many.</summary>
    public static int[] OfCells(int members, int[] cells, int perCell, out int count)
    {
        var sets = new DisjointSets(members);
        for (int first = 0; first < cells.Length; first += perCell)
        {
            for (int local = 1; local < perCell; local++)
            {
                sets.Join(cells[first], cells[first + local]);
            }
        }

        return sets.Label(out count);
    }

    public int Root(int member)
    {
        while (parent[member] != member)
        {
            member = parent[member] = parent[parent[member]];
        }

        return member;
    }

    public void Join(int a, int b)
    {
        (a, b) = (Root(a), Root(b));
        parent[Math.Max(a, b)] = Math.Min(a, b);
    }

    /// <summary>The set of each member, with sets numbered in order of their smallest members.</summary>
    public int[] Label(out int count)
    {
        int[] labels = new int[parent.Length];
        count = 0;
        for (int i = 0; i < labels.Length; i++)
        {
            labels[i] = parent[i] == i ? count++ : labels[parent[i]];
        }

        return labels;
    }
}
