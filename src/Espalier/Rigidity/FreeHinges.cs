namespace Espalier.Rigidity;

/// <summary>
/// Reflections that no distance depends on, and the vertices that each of them moves. They commute, and generate a
/// group that turns one solution into 2 to the power of their number.
/// </summary>
internal sealed class FreeHinges
{
    /// <summary>For each vertex, the last generator on the way down to it; -1 if there is none.</summary>
    private readonly int[] innermost;

    /// <param name="tree">The hinges.</param>
    /// <param name="generators">The vertices, ascending, whose reflections are free.</param>
    /// <param name="carrierOf">The vertex whose reflections carry another along; by default its parent.</param>
    public FreeHinges(HingeTree tree, int[] generators, Func<int, int>? carrierOf = null)
    {
        Tree = tree;
        Generators = generators;
        Parents = new int[generators.Length];
        innermost = new int[tree.VertexCount];
        Array.Fill(innermost, -1);
        carrierOf ??= tree.ParentOf;
        for (int v = generators.FirstOrDefault(tree.VertexCount), next = 0; v < innermost.Length; v++)
        {
            innermost[v] = innermost[carrierOf(v)];
            if (next < generators.Length && generators[next] == v)
            {
                Parents[next] = innermost[v];
                innermost[v] = next++;
            }
        }
    }

    public HingeTree Tree { get; }

    public int[] Generators { get; }

    /// <summary>For each generator, the next one up the tree; -1 if there is none.</summary>
    public int[] Parents { get; }

    /// <summary>Some reflections of a DMDGP order.</summary>
    public static FreeHinges OfPath(int dimension, int vertexCount, int[] generators) =>
        new(HingeTree.Path(dimension, vertexCount), generators);

    /// <summary>The index of the last generator that moves a vertex; -1 if none does.</summary>
    public int InnermostOf(int v) => innermost[v];
}
