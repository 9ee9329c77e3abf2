using Espalier.Geometry;

namespace Espalier.Rigidity;

/// <summary>
/// Finds an order in which each vertex has K earlier neighbours. From a starting clique it always takes next a vertex
/// with the most placed neighbours: extra neighbours prune, so the tree stays narrow, and they give a choice of well
/// spread references. Placing a vertex never hinders another, so one pass shows all that a clique can reach, and no
/// clique inside a part already reached can do better.
/// </summary>
internal sealed class OrderFinder
{
    private const int Placed = -1;

    private readonly Instance instance;
    private readonly Adjacency adjacency;
    private readonly Simplex simplex;
    private readonly int[] placedNeighbours;
    private readonly int[] partOf;
    private readonly List<int> partSizes = [0];
    private readonly List<int> clique = [];
    private int[] longest = [];
    private long workLeft;

    private OrderFinder(Instance instance)
    {
        this.instance = instance;
        adjacency = instance.Adjacency;
        simplex = new Simplex(instance.Dimension + 1);
        placedNeighbours = new int[instance.VertexCount];
        partOf = new int[instance.VertexCount];
        workLeft = 5_000_000 + 30L * instance.Edges.Length;
    }

    private bool IsDone => longest.Length == instance.VertexCount || workLeft < 0;

    /// <summary>The longest discretizable sequence found. It is an order if it has every vertex.</summary>
    public static int[] Find(Instance instance)
    {
        var finder = new OrderFinder(instance);
        int[] vertices = [.. Enumerable.Range(0, instance.VertexCount)];
        finder.TryCliques(vertices);
        return finder.longest;
    }

    /// <summary>Names the vertices that a sequence from <see cref="Find"/> leaves out.</summary>
    public static string DescribeStranded(Instance instance, int[] sequence)
    {
        int[] stranded = [.. Enumerable.Range(0, instance.VertexCount).Except(sequence)];
        return sequence.Length == 0
            ? $"no {instance.Dimension} vertices have all their mutual distances and span a hyperplane"
            : stranded.Length == 1
            ? $"vertex {instance.Describe(stranded)} has fewer than {instance.Dimension} distances to the rest"
            : $"vertices {instance.Describe(stranded)} each have fewer than {instance.Dimension} distances to the rest";
    }

    /// <summary>
    /// Extends the clique by each candidate in turn: those in the densest and best shaped places first.
    /// </summary>
    private void TryCliques(int[] candidates)
    {
        if (clique.Count == Math.Min(instance.Dimension, instance.VertexCount))
        {
            if (partOf[clique[0]] == 0 || clique.Exists(v => partOf[v] != partOf[clique[0]]))
            {
                Record(Grow());
            }

            return;
        }

        workLeft -= candidates.Length;
        foreach (int v in candidates.OrderByDescending(Merit))
        {
            if (IsDone)
            {
                return;
            }

            if (AddToSimplex(v))
            {
                int[] common = clique.Count == 0 ? [.. adjacency[v]] : adjacency.NeighboursAmong(v, candidates);
                clique.Add(v);
                TryCliques(common);
                clique.RemoveAt(clique.Count - 1);
            }
        }
    }

    private double Merit(int v) =>
        adjacency[v].Length * (clique.Count > 1 && AddToSimplex(v) ? simplex[clique.Count][^1] : 1);

    private bool AddToSimplex(int v)
    {
        simplex.Count = clique.Count;
        for (int i = 0; i < clique.Count; i++)
        {
            instance.TryGetEdge(clique[i], v, out Edge edge);
            simplex.NextLengths[i] = edge.Length;
        }

        simplex.Add();
        return simplex.IsProper;
    }

    private List<int> Grow()
    {
        // A queue for each number of spare neighbours keeps the placed part compact. A vertex with none to spare is a
        // guess, and those come from a stack: staying in one place settles a guess before the next is made.
        Queue<int>[] waiting = [.. Enumerable.Range(0, instance.Dimension + 4).Select(_ => new Queue<int>())];
        var guesses = new Stack<int>();
        var sequence = new List<int>();
        clique.ForEach(Place);
        while (Array.FindLast(waiting, queue => queue.Count > 0)?.Dequeue() is int next || guesses.TryPop(out next))
        {
            Place(next);
        }

        return sequence;

        void Place(int v)
        {
            if (placedNeighbours[v] == Placed)
            {
                return;
            }

            placedNeighbours[v] = Placed;
            sequence.Add(v);
            foreach (int w in adjacency[v])
            {
                int spare = placedNeighbours[w] == Placed ? -1 : ++placedNeighbours[w] - instance.Dimension;
                if (spare == 0)
                {
                    guesses.Push(w);
                }
                else if (spare > 0 && spare <= waiting.Length)
                {
                    waiting[spare - 1].Enqueue(w);
                }
            }
        }
    }

    private void Record(List<int> sequence)
    {
        longest = sequence.Count > longest.Length ? [.. sequence] : longest;
        foreach (int v in sequence)
        {
            partOf[v] = partSizes[partOf[v]] <= sequence.Count ? partSizes.Count : partOf[v];
            workLeft -= adjacency[v].Length;
            placedNeighbours[v] = 0;
            foreach (int w in adjacency[v])
            {
                placedNeighbours[w] = 0;
            }
        }

        partSizes.Add(sequence.Count);
    }
}
