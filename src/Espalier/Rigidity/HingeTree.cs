namespace Espalier.Rigidity;

/// <summary>
/// How an order is built of simplices. The first K vertices are the base, and every later one stands on a hinge: K
/// earlier neighbours, the latest of which is its parent. Reflecting a vertex through its hinge, with all that descends
/// from it, keeps the distances to all hinges. A DMDGP order is the case of a path.
/// </summary>
internal sealed class HingeTree
{
    private readonly int[] hinges;
    private readonly int first, stride;

    /// <summary>Takes over K places for each vertex, with its hinge latest first. The base's are not read.</summary>
    public HingeTree(int dimension, int[] hinges)
        : this(dimension, hinges.Length / dimension, hinges, first: 0, stride: dimension)
    {
    }

    private HingeTree(int dimension, int vertexCount, int[] hinges, int first, int stride)
    {
        Dimension = dimension;
        VertexCount = vertexCount;
        this.hinges = hinges;
        this.first = first;
        this.stride = stride;
    }

    public int Dimension { get; }

    public int VertexCount { get; }

    /// <summary>Whether this is the tree of a DMDGP order.</summary>
    public bool IsPath => stride < 0;

    /// <summary>Whether every hinge is a face, so that the distances alone give each simplex its shape.</summary>
    public bool IsKTree => !OffFaces().Any();

    /// <summary>The tree of a DMDGP order. Its hinges are windows on one descending list.</summary>
    public static HingeTree Path(int dimension, int vertexCount)
    {
        int[] descending = GC.AllocateUninitializedArray<int>(vertexCount);
        for (int i = 0; i < descending.Length; i++)
        {
            descending[i] = vertexCount - 1 - i;
        }

        return new HingeTree(dimension, vertexCount, descending, first: vertexCount, stride: -1);
    }

    /// <summary>The hinge of a vertex after the base, latest first.</summary>
    public ReadOnlySpan<int> HingeOf(int v) => hinges.AsSpan(first + v * stride, Dimension);

    public int ParentOf(int v) => hinges[first + v * stride];

    /// <summary>The vertices whose hinges are no faces.</summary>
    public IEnumerable<int> OffFaces() =>
        IsPath ? [] : Enumerable.Range(0, VertexCount).Skip(Dimension).Where(v => !StandsOnFace(v));

    /// <summary>Whether a vertex's hinge is the base, or a face of its parent's simplex.</summary>
    public bool StandsOnFace(int v) =>
        ParentOf(v) < Dimension || !HingeOf(v)[1..].ContainsAnyExcept(HingeOf(ParentOf(v)));
}
