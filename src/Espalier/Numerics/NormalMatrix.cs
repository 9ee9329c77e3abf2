namespace Espalier.Numerics;

/// <summary>
/// The sparse matrix JᵀWJ of a least-squares problem in which each row of J concerns two points, in any dimension.
/// Vectors have the coordinates of one point after another, a stride apart.
/// </summary>
internal sealed class NormalMatrix
{
    private readonly SparseCholesky matrix;
    private readonly int dimension, stride, nodesPerPoint;
    private readonly Vector3D[] packed;

    private NormalMatrix(EliminationOrder order, int dimension, int stride)
    {
        matrix = new SparseCholesky(order);
        this.dimension = dimension;
        this.stride = stride;
        nodesPerPoint = NodesFor(dimension);
        packed = new Vector3D[order.Nodes.Length];
        Products = order.Products;
    }

    /// <inheritdoc cref="EliminationOrder.Products"/>
    public long Products { get; }

    /// <summary>A zero matrix for distinct pairs of points, or null if factoring it would take more products.</summary>
    public static NormalMatrix? For(
        int points, int dimension, int stride, List<(int U, int V)> pairs, long maxProducts, CancellationToken stop)
    {
        // A column with c entries takes c²/2 products, and the sum is least where all are equally long.
        int each = NodesFor(dimension);
        double entries = (double)pairs.Count * each * each + (double)points * each * (each - 1) / 2;
        if (entries * entries / (2.0 * points * each) > maxProducts || entries > int.MaxValue / 4)
        {
            return null;
        }

        var blocks = new List<(int, int)>((int)entries);
        for (int a = 0; a < each; a++)
        {
            for (int b = 0; b < each; b++)
            {
                blocks.AddRange(pairs.Select(pair => (pair.U * each + a, pair.V * each + b)));
                blocks.AddRange(Enumerable.Range(0, b < a ? points : 0).Select(v => (v * each + a, v * each + b)));
            }
        }

        return EliminationOrder.Find(points * each, [.. blocks], maxProducts, stop) is EliminationOrder order
            ? new NormalMatrix(order, dimension, stride)
            : null;
    }

    public void Clear() => matrix.Clear();

    /// <summary>Adds a row of J, given by its parts at two points. If either is empty, they need be no pair.</summary>
    public void AddRow(int u, ReadOnlySpan<double> atU, int v, ReadOnlySpan<double> atV, double weight)
    {
        AddOuter(u, atU, u, atU, weight);
        AddOuter(v, atV, v, atV, weight);
        AddOuter(u, atU, v, atV, weight);
    }

    /// <summary>Adds to the diagonal, and factors; false if the sum is not positive definite.</summary>
    public bool TryFactor(ReadOnlySpan<double> addedDiagonal, CancellationToken stop)
    {
        for (int node = 0; node < packed.Length; node++)
        {
            Vector3D added = PartOf(PointIn(addedDiagonal, node), node % nodesPerPoint, padding: 1);
            matrix.Add(node, new(added.X * Vector3D.UnitX, added.Y * Vector3D.UnitY, added.Z * Vector3D.UnitZ));
        }

        return matrix.TryFactor(stop);
    }

    /// <summary>Solves the system of a matrix that has been factored, in place.</summary>
    public void Solve(Span<double> vector)
    {
        for (int node = 0; node < packed.Length; node++)
        {
            packed[node] = PartOf(PointIn(vector, node), node % nodesPerPoint);
        }

        matrix.Solve(packed);
        for (int v = 0; v < packed.Length / nodesPerPoint; v++)
        {
            for (int axis = 0; axis < dimension; axis++)
            {
                vector[v * stride + axis] = packed[v * nodesPerPoint + axis / 3].Lanes[axis % 3];
            }
        }
    }

    /// <summary>Gives up the factor for the entries of the inverse at each point and each pair.</summary>
    public void Invert(CancellationToken stop) => matrix.Invert(stop);

    /// <summary>After <see cref="Invert"/>, aᵀ·Z·b for the inverse's block Z at a pair or at one point.</summary>
    public double InverseForm(int u, ReadOnlySpan<double> a, int v, ReadOnlySpan<double> b)
    {
        double sum = 0;
        for (int i = 0; 3 * i < a.Length; i++)
        {
            for (int j = 0; 3 * j < b.Length; j++)
            {
                sum += PartOf(a, i).Dot(matrix.InverseAt(u * nodesPerPoint + i, v * nodesPerPoint + j) * PartOf(b, j));
            }
        }

        return sum;
    }

    private static int NodesFor(int dimension) => (dimension + 2) / 3;

    private static Vector3D PartOf(ReadOnlySpan<double> point, int part, double padding = 0)
    {
        ReadOnlySpan<double> rest = point[(3 * part)..];
        return new Vector3D(rest[0], rest.Length > 1 ? rest[1] : padding, rest.Length > 2 ? rest[2] : padding);
    }

    private ReadOnlySpan<double> PointIn(ReadOnlySpan<double> vector, int node) =>
        vector.Slice(node / nodesPerPoint * stride, dimension);

    private void AddOuter(int u, ReadOnlySpan<double> a, int v, ReadOnlySpan<double> b, double weight)
    {
        for (int i = 0; 3 * i < a.Length; i++)
        {
            for (int j = 0; 3 * j < b.Length && (u != v || j <= i); j++)
            {
                int row = u * nodesPerPoint + i, column = v * nodesPerPoint + j;
                if (row == column)
                {
                    matrix.Add(row, Matrix3D.Outer(weight * PartOf(a, i), PartOf(b, j)));
                }
                else
                {
                    matrix.AddOuter(row, weight * PartOf(a, i), column, PartOf(b, j));
                }
            }
        }
    }
}
