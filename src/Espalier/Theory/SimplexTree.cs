using Espalier.Geometry;
using Espalier.Numerics;
using Espalier.Rigidity;

namespace Espalier.Theory;

/// <summary>
/// A <see cref="HingeTree"/> with the shapes of its simplices. Where a hinge is a clique, the place of its vertex
/// follows from the distances alone, up to the sign of its height, so it is worked out once here and no search takes
/// the root of a difference.
/// </summary>
internal sealed class SimplexTree
{
    /// <summary>The relative error of a length in a double, with room for the arithmetic on it.</summary>
    private const double Precision = 3e-16;

    /// <summary>A height from coordinates that is below this share of a distance is the root of their errors.</summary>
    private const double MinMeasuredHeight = 3e-7;

    private readonly double[] locals;

    /// <summary>For each vertex of a branched tree, the corners of its hinge in its own frame.</summary>
    private readonly double[]? corners;
    private readonly bool[]? isShapeless;
    private readonly double resolution;

    private SimplexTree(Instance instance, HingeTree tree, double resolution)
    {
        int n = instance.VertexCount, k = instance.Dimension;
        Instance = instance;
        Tree = tree;
        this.resolution = resolution;
        Start = Axioms.PlaceStart(instance);
        locals = HugePages.Prefer(new double[n * k]);
        corners = tree.IsPath ? null : new double[n * k * (k - 1) / 2];
        isShapeless = tree.IsPath ? null : new bool[n];
        RoundingErrors = new RoundingErrors(tree);
    }

    public Instance Instance { get; }

    public HingeTree Tree { get; }

    /// <summary>Whether every hinge is a clique, without which nothing is proved.</summary>
    public bool HasAllShapes => isShapeless?.Contains(true) != true;

    /// <summary>The coordinates of the first K vertices.</summary>
    public double[] Start { get; }

    public RoundingErrors RoundingErrors { get; }

    /// <summary>The largest violation of a discretization distance, which only flat vertices have.</summary>
    public double MaxViolation { get; private set; }

    /// <summary>The first vertex whose K spheres miss each other by more than the tolerance, to first order.</summary>
    public int? UnmetVertex { get; private set; }

    /// <summary>
    /// The path, or null and the reason if the order is not a DMDGP one. Two positions closer than
    /// <paramref name="resolution"/> become one, in the hyperplane.
    /// </summary>
    public static SimplexTree? Build(
        Instance instance, Tolerances tolerances, double resolution, out OrderDefect? defect, CancellationToken stop)
    {
        defect = Axioms.MissingDistance(instance);
        if (defect is not null)
        {
            return null;
        }

        var path = new SimplexTree(instance, HingeTree.Path(instance.Dimension, instance.VertexCount), resolution);
        var simplex = new Simplex(instance.Dimension + 1);
        double rounding = RoundingOf(instance, tolerances);
        for (int v = instance.Dimension; v < instance.VertexCount; v++)
        {
            stop.ThrowIfCancellationRequested();
            defect = Axioms.BuildReferences(instance, v, simplex);
            if (defect is not null)
            {
                return null;
            }

            Axioms.AddOverReferences(instance, v, simplex);
            path.Link(v, simplex, rounding, tolerances.Strict);
        }

        return path;
    }

    /// <summary>The same for any tree; null if a degenerate hinge or flat vertices make it useless.</summary>
    public static SimplexTree? Build(
        Instance instance, HingeTree tree, Tolerances tolerances, double resolution, CancellationToken stop)
    {
        if (tree.IsPath)
        {
            return Build(instance, tolerances, resolution, out _, stop);
        }

        var simplices = new SimplexTree(instance, tree, resolution);
        var simplex = new Simplex(instance.Dimension + 1);
        for (int v = instance.Dimension; v < instance.VertexCount; v++)
        {
            stop.ThrowIfCancellationRequested();
            if (simplices.TryShapeHinge(v, simplex) && simplex.TryAdd(instance, v, tree.HingeOf(v)))
            {
                simplices.Link(v, simplex, RoundingOf(instance, tolerances), tolerances.Strict);
            }
            else
            {
                simplices.isShapeless![v] = true;
                simplices.RoundingErrors.AddUnknown(v, simplices.LongestEdgeOf(v));
            }
        }

        bool mayBeLoose = !tree.IsKTree
            && Enumerable.Range(0, tree.VertexCount).Skip(tree.Dimension).Any(simplices.IsFlat);
        return mayBeLoose && new TreeSchedule(instance, tree, simplices.IsFlat, stop).HasLooseHinge ? null : simplices;
    }

    /// <summary>Whether the hinge of a vertex is a clique. If not, only a branch gives it a shape.</summary>
    public bool HasShape(int v) => isShapeless?[v] != true;

    /// <summary>A corner of a hinge, after the first, in the frame of that hinge. Not for a path.</summary>
    public ReadOnlySpan<double> CornerOf(int v, int corner) => CornerSpan(v, corner);

    /// <summary>
    /// The fewest vertices, ascending, that place both ends of an edge: a hinge that is a clique, and vertices whose
    /// hinges are among them. Null if they are too many.
    /// </summary>
    public int[]? VerticesPlacing(in Edge edge, int maxVertices)
    {
        SortedSet<int> needed = [edge.U, edge.V];
        List<int> placed = [];
        while (placed.Count + needed.Count <= maxVertices)
        {
            int v = needed.Max;
            needed.Remove(v);
            needed.UnionWith([.. Tree.HingeOf(v)]);
            placed.Add(v);
            if (needed.Count == Tree.Dimension && HasShape(v))
            {
                return [.. needed, .. placed.Order()];
            }
        }

        return null;
    }

    /// <summary>The longest distance from a vertex to its hinge.</summary>
    public double LongestEdgeOf(int v)
    {
        double longest = 0;
        foreach (int corner in Tree.HingeOf(v))
        {
            longest = Math.Max(longest, Instance.Edges[Instance.IndexOfEdge(corner, v)].Length);
        }

        return longest;
    }

    /// <summary>Builds the simplex of a vertex over its hinge as that is placed, and returns its height.</summary>
    public double MeasureOver(int v, ReadOnlySpan<double> hinge, Simplex simplex)
    {
        int k = Instance.Dimension;
        simplex.Count = 0;
        for (int i = 0; i <= k; i++)
        {
            for (int j = 0; j < i; j++)
            {
                simplex.NextLengths[j] = i < k
                    ? new SpaceK(k).Distance(hinge[(i * k)..], hinge[(j * k)..])
                    : Instance.Edges[Instance.IndexOfEdge(Tree.HingeOf(v)[j], v)].Length;
            }

            simplex.Add();
        }

        double height = simplex[k][^1];
        return 2 * height < resolution || height < MinMeasuredHeight * simplex.Length(k, 0) ? 0 : height;
    }

    /// <summary>The vertex in the frame of <see cref="IGeometry.Locate"/>; the last entry is its height.</summary>
    public ReadOnlySpan<double> LocalOf(int v) => locals.AsSpan(v * Instance.Dimension, Instance.Dimension);

    /// <summary>Whether the vertex has one position, and so no reflection of its own.</summary>
    public bool IsFlat(int v) => LocalOf(v)[^1] == 0 && HasShape(v);

    /// <summary>The first vertex from <paramref name="v"/> on that is not flat, or n.</summary>
    public int NextBranching(int v)
    {
        while (v < Instance.VertexCount && IsFlat(v))
        {
            v++;
        }

        return v;
    }

    private static double RoundingOf(Instance instance, Tolerances tolerances) =>
        2 * instance.Rounding <= Math.Min(tolerances.Exact, tolerances.Strict) ? instance.Rounding / 2 : 0;

    private Span<double> CornerSpan(int v, int corner) =>
        corners.AsSpan((v * Tree.Dimension * (Tree.Dimension - 1) + corner * (corner - 1)) / 2, corner);

    private bool TryShapeHinge(int v, Simplex simplex)
    {
        ReadOnlySpan<int> hinge = Tree.HingeOf(v);
        simplex.Count = 0;
        for (int corner = 0; corner < hinge.Length; corner++)
        {
            if (!simplex.TryAdd(Instance, hinge[corner], hinge) || !simplex.IsProper)
            {
                return false;
            }

            simplex[corner].CopyTo(CornerSpan(v, corner));
        }

        return true;
    }

    private void Link(int v, Simplex simplex, double rounding, double tolerance)
    {
        int k = Instance.Dimension;
        Span<double> local = locals.AsSpan(v * k, k);
        simplex[k].CopyTo(local);
        double longest = 0;
        for (int i = 0; i < k; i++)
        {
            longest = double.MaxNative(longest, simplex.Length(k, i));
        }

        (double SquaredHeight, double Foot) sensitivity = simplex.Sensitivity();
        double height = local[^1];
        if (2 * height < resolution || simplex.SquaredHeight <= Precision * longest * sensitivity.SquaredHeight)
        {
            Flatten(local, simplex);
        }

        if (simplex.SquaredHeight < -tolerance * sensitivity.SquaredHeight)
        {
            UnmetVertex ??= v;
        }

        // An error in v turns the rest of the chain about the K − 1 vertices before it. On a line nothing turns.
        double arm = k == 1 ? double.PositiveInfinity : Math.Sqrt(local[^2] * local[^2] + height * height);
        var joint = new Joint(height, height - local[^1], arm, sensitivity);
        RoundingErrors.Add(v, simplex.Length(k, 0), joint, noise: rounding + Precision * longest);
    }

    /// <summary>
    /// Turns a vertex into the hyperplane, about the K − 1 vertices before it. That changes only its distance to the
    /// earliest reference, which in a path no later simplex has.
    /// </summary>
    private void Flatten(Span<double> local, Simplex simplex)
    {
        int k = local.Length;
        local[^1] = 0;
        if (k > 1)
        {
            double squaredArm = local[^2] * local[^2] + simplex.SquaredHeight;
            local[^2] = Math.CopySign(Math.Sqrt(Math.Max(squaredArm, 0)), local[^2]);
        }

        for (int i = 0; i < k; i++)
        {
            double length = Math.Sqrt(Vectors.Dot(local[i..], local[i..]) + SquaredDistance(simplex[i], local));
            MaxViolation = Math.Max(MaxViolation, Math.Abs(length - simplex.Length(k, i)));
        }

        static double SquaredDistance(ReadOnlySpan<double> a, ReadOnlySpan<double> b) =>
            Math.Pow(new SpaceK(a.Length).Distance(a, b), 2);
    }
}
