using Espalier.Geometry;
using Espalier.Numerics;
using Espalier.Rigidity;
using Espalier.Theory;

namespace Espalier.Runs;

/// <summary>
/// Finds the groups of vertices that have another place than in a solution, whatever method found it: those beyond a
/// free hinge, and single vertices whose neighbours lie in one hyperplane.
/// </summary>
internal sealed class Ambiguity(SearchContext context, Embedding solution, double tolerance)
{
    /// <summary>A place is another if it is this many units away, and this many tolerances.</summary>
    private const double MinUnitsApart = 0.01, MinTolerancesApart = 10;

    /// <summary>The hyperplane of a vertex's neighbours is taken from so many more than K of them.</summary>
    private const int SpareNeighbours = 8;

    private readonly PivotedGramSchmidt offsets = new(solution.Dimension);
    private readonly double[] image = new double[solution.Dimension];
    private readonly SpaceK space = new(solution.Dimension);

    /// <summary>The groups that a search has named, and others.</summary>
    public List<AmbiguousGroup> AddTo(IEnumerable<AmbiguousGroup> named)
    {
        // A reflection changes the signs of torsions.
        IEnumerable<AmbiguousGroup> others = context.Options.Torsions.Count > 0 ? [] : Hinged().Concat(Single());
        IEnumerable<AmbiguousGroup> all =
            named.Concat(others).DistinctBy(group => (group.Count, group.Vertices[0], group.Vertices[^1]));
        return [.. all.Take(AmbiguousGroup.MaxGroups)];
    }

    private List<AmbiguousGroup> Hinged()
    {
        if (context.Arranger.Best(context.Stop) is not Arrangement arrangement)
        {
            return [];
        }

        HingeTree tree = arrangement.Tree;
        double[] points = arrangement.Arrange(solution);
        if (tree.IsPath)
        {
            TreeWidths.Log2(arrangement.Instance, out int[] symmetryVertices);
            return HingedGroups.Of(context.Arranged(arrangement), tree, Array.FindAll(symmetryVertices, Rises));
        }

        var schedule = Schedule.Generic(arrangement.Instance, tree, context.Stop);
        int[] free = Array.FindAll(schedule.FreeReflections(), Rises);
        return HingedGroups.Of(context.Arranged(arrangement), tree, free, schedule.CarrierOf);

        bool Rises(int v) => Orientation.Of(points.AsSpan(v * tree.Dimension), tree.HingeOf(v), points) != 0;
    }

    private IEnumerable<AmbiguousGroup> Single()
    {
        HashSet<int> anchors = [.. context.Options.Anchors.Select(anchor => anchor.Vertex)];
        bool wouldMirrorWhole = anchors.Count == 0 && solution.VertexCount <= solution.Dimension + 1;
        return Enumerable.Range(0, wouldMirrorWhole ? 0 : solution.VertexCount)
            .Where(v => !anchors.Contains(v) && HasOtherPlace(v))
            .Select(v => new AmbiguousGroup([v], 1));
    }

    private bool HasOtherPlace(int v)
    {
        context.Stop.ThrowIfCancellationRequested();
        Adjacency adjacency = context.Instance.Adjacency;
        ReadOnlySpan<int> neighbours = adjacency[v];
        if (neighbours.Length < solution.Dimension || !TryReflect(v, neighbours))
        {
            return false;
        }

        for (int i = 0; i < neighbours.Length; i++)
        {
            Edge edge = context.Instance.Edges[adjacency.EdgesOf(v)[i]];
            double allowed = Math.Max(tolerance, edge.Violation(solution.Distance(edge.U, edge.V)));
            if (!(edge.Violation(space.Distance(solution[neighbours[i]], image)) <= allowed))
            {
                return false;
            }
        }

        double apart = Math.Max(MinUnitsApart * context.Tolerances.Unit, MinTolerancesApart * tolerance);
        return space.Distance(solution[v], image) > apart;
    }

    /// <summary>Reflects a vertex through its best spread neighbours; false if they span no hyperplane.</summary>
    private bool TryReflect(int v, ReadOnlySpan<int> neighbours)
    {
        int count = Math.Min(neighbours.Length, solution.Dimension + SpareNeighbours);
        offsets.Reset(count);
        for (int i = 0; i < count; i++)
        {
            Vectors.Subtract(solution[neighbours[i]], solution[neighbours[0]], offsets.Residual(i));
        }

        for (int axis = 1; axis < solution.Dimension; axis++)
        {
            (int pivot, double reach) = offsets.Longest();
            if (!(reach > tolerance))
            {
                return false;
            }

            offsets.AddAxis(pivot);
        }

        offsets.FindNormal();
        solution[v].CopyTo(image);
        space.Reflect(image, solution[neighbours[0]], offsets.Normal);
        return true;
    }
}
