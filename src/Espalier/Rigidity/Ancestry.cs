namespace Espalier.Rigidity;

/// <summary>
/// Lowest common ancestors in a tree that grows leaf by leaf from node 0. Each node has one pointer far up, with
/// lengths as in skew-binary numbers (Myers), so a query takes logarithmic time.
/// </summary>
internal sealed class Ancestry(int capacity)
{
    private readonly Node[] nodes = new Node[capacity];

    public int ParentOf(int v) => nodes[v].Parent;

    public int DepthOf(int v) => nodes[v].Depth;

    public void Add(int v, int parent)
    {
        Node above = nodes[parent], far = nodes[above.Jump];
        bool doubles = above.Depth - far.Depth == far.Depth - nodes[far.Jump].Depth;
        nodes[v] = new Node(parent, doubles ? far.Jump : parent, above.Depth + 1);
    }

    public int CommonAncestor(int u, int v)
    {
        u = ClimbTo(u, DepthOf(v));
        v = ClimbTo(v, DepthOf(u));
        while (u != v)
        {
            (u, v) = nodes[u].Jump != nodes[v].Jump ? (nodes[u].Jump, nodes[v].Jump) : (ParentOf(u), ParentOf(v));
        }

        return u;
    }

    private int ClimbTo(int v, int depth)
    {
        while (DepthOf(v) > depth)
        {
            v = DepthOf(nodes[v].Jump) >= depth ? nodes[v].Jump : ParentOf(v);
        }

        return v;
    }

    private readonly record struct Node(int Parent, int Jump, int Depth);
}
