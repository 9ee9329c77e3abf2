namespace Espalier.Numerics;

/// <summary>
/// A minimum-degree order for a sparse symmetric matrix, and the pattern of its Cholesky factor in that order.
/// Eliminating a node joins its neighbours to each other, so the one with the fewest goes next.
/// </summary>
internal sealed class EliminationOrder
{
    private readonly int[][] neighbours;
    private readonly int[] degrees, marks;

    /// <summary>Doubly linked lists of the nodes of each degree. The heads follow the nodes.</summary>
    private readonly int[] next, previous;
    private int stamp;

    private EliminationOrder(int size, ReadOnlySpan<(int, int)> pairs)
    {
        Nodes = new int[size];
        degrees = new int[size];
        marks = new int[size];
        neighbours = new int[size][];
        next = new int[2 * size];
        previous = new int[size];
        Array.Fill(next, -1);
        foreach ((int i, int j) in pairs)
        {
            marks[i]++;
            marks[j]++;
        }

        for (int node = 0; node < size; node++)
        {
            neighbours[node] = new int[marks[node]];
        }

        Array.Clear(marks);
        foreach ((int i, int j) in pairs)
        {
            neighbours[i][degrees[i]++] = j;
            neighbours[j][degrees[j]++] = i;
        }
    }

    /// <summary>The nodes, in the order of their elimination.</summary>
    public int[] Nodes { get; }

    /// <summary>The number of entries of the factor below its diagonal.</summary>
    public int Entries { get; private set; }

    /// <summary>The number of products of two entries that factoring takes.</summary>
    public long Products { get; private set; }

    /// <summary>Finds the order, or returns null as soon as the factor is seen to cost too much.</summary>
    /// <param name="size">The number of nodes.</param>
    /// <param name="pairs">The entries off the diagonal, each once, in either direction.</param>
    /// <param name="maxProducts">The most <see cref="Products"/> to allow.</param>
    /// <param name="stop">Cancels the search.</param>
    public static EliminationOrder? Find(
        int size, ReadOnlySpan<(int, int)> pairs, long maxProducts, CancellationToken stop)
    {
        var order = new EliminationOrder(size, pairs);
        for (int node = size - 1; node >= 0; node--)
        {
            order.Enlist(node);
        }

        for (int place = 0, degree = 0; place < size && order.Products <= maxProducts; place++)
        {
            stop.ThrowIfCancellationRequested();
            while (order.next[size + degree] < 0)
            {
                degree++;
            }

            order.Nodes[place] = order.next[size + degree];
            order.Eliminate(order.Nodes[place]);
            degree = Math.Max(degree - 1, 0);
        }

        return order.Products <= maxProducts ? order : null;
    }

    /// <summary>The nodes that have an entry in a node's column of the factor. All come later in the order.</summary>
    public ReadOnlySpan<int> ColumnOf(int node) => neighbours[node].AsSpan(0, degrees[node]);

    private void Eliminate(int node)
    {
        ReadOnlySpan<int> clique = ColumnOf(node);
        Entries += clique.Length;
        Products += (long)clique.Length * (clique.Length + 1) / 2;
        Unlist(node);
        marks[node] = ++stamp;
        foreach (int member in clique)
        {
            marks[member] = stamp;
        }

        foreach (int member in clique)
        {
            Unlist(member);
            JoinTo(clique, member);
            Enlist(member);
        }
    }

    /// <summary>Gives a member the rest of the marked clique as neighbours, in place of the eliminated node.</summary>
    private void JoinTo(ReadOnlySpan<int> clique, int member)
    {
        int[] list = neighbours[member];
        int count = 0;
        foreach (int other in ColumnOf(member))
        {
            list[count] = other;
            count += marks[other] == stamp ? 0 : 1;
        }

        if (list.Length < count + clique.Length - 1)
        {
            Array.Resize(ref list, 2 * (count + clique.Length));
            neighbours[member] = list;
        }

        foreach (int other in clique)
        {
            if (other != member)
            {
                list[count++] = other;
            }
        }

        degrees[member] = count;
    }

    private void Enlist(int node)
    {
        int head = Nodes.Length + degrees[node];
        next[node] = next[head];
        previous[node] = head;
        if (next[head] >= 0)
        {
            previous[next[head]] = node;
        }

        next[head] = node;
    }

    private void Unlist(int node)
    {
        next[previous[node]] = next[node];
        if (next[node] >= 0)
        {
            previous[next[node]] = previous[node];
        }
    }
}
