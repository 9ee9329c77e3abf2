using System.Numerics.Tensors;
using Espalier.Geometry;
using Espalier.Numerics;

namespace Espalier.Exact.Polishing;

/// <summary>
/// Removes the last small errors from coordinates that nearly fit, by Gauss–Newton steps solved with conjugate
/// gradients. So near a solution the problem is linear, and needs no line search; an objective that is a sum of
/// squares near 1e-24 would not have the digits for one.
/// </summary>
internal sealed class Polisher(int dimension, CancellationToken stop)
{
    private const int FirstIterations = 12, CheapIterations = 40, MaxIterations = 4000;
    private const long CheapWork = 20_000_000;

    private int[] ends = [];
    private double[] directions = [];
    private double[] vectors = [];

    /// <summary>
    /// Polishes a whole embedding, anchors apart, until no error is above the goal or it stops improving. Once within
    /// the tolerance it is worth only a little more work.
    /// </summary>
    public static void Polish(
        Instance instance,
        Span<double> points,
        IReadOnlyList<Anchor> anchors,
        double goal,
        double tolerance,
        CancellationToken stop)
    {
        int[] slots = [.. Enumerable.Range(1, instance.VertexCount)];
        foreach (Anchor anchor in anchors)
        {
            slots[anchor.Vertex] = 0;
        }

        var polisher = new Polisher(instance.Dimension, stop);
        int[] vertices = [.. Enumerable.Range(0, instance.VertexCount)];
        double[] best = [.. points];
        double error = MaxViolation(instance.Edges, points, instance.Dimension);
        for (int iterations = FirstIterations; error > goal; iterations *= 3)
        {
            bool isCheap = iterations <= CheapIterations || (long)iterations * instance.Edges.Length <= CheapWork;
            if (error > tolerance ? iterations > MaxIterations : !isCheap)
            {
                return;
            }

            polisher.Step(instance.Edges, points, vertices, slots, iterations);
            double before = error;
            error = MaxViolation(instance.Edges, points, instance.Dimension);
            if (!(error < before))
            {
                best.CopyTo(points);
            }

            if (!(error < 0.8 * before))
            {
                return;
            }

            points.CopyTo(best);
        }
    }

    public static double MaxViolation(ReadOnlySpan<Edge> edges, ReadOnlySpan<double> points, int dimension)
    {
        var space = new SpaceK(dimension);
        double worst = 0;
        foreach (ref readonly Edge edge in edges)
        {
            worst = Math.Max(
                worst, edge.Violation(space.Distance(points[(edge.U * dimension)..], points[(edge.V * dimension)..])));
        }

        return worst;
    }

    /// <summary>
    /// One Gauss–Newton step. <paramref name="slots"/> numbers the vertices in <paramref name="moving"/> from 1, and is
    /// 0 for a vertex that stays.
    /// </summary>
    public void Step(
        ReadOnlySpan<Edge> edges, Span<double> points, ReadOnlySpan<int> moving, int[] slots, int iterations)
    {
        int k = dimension, size = (moving.Length + 1) * k;
        if (vectors.Length < 4 * size)
        {
            vectors = new double[4 * size];
        }

        vectors.AsSpan(0, 4 * size).Clear();
        Span<double> shift = vectors.AsSpan(0, size), residual = vectors.AsSpan(size, size);
        Span<double> search = vectors.AsSpan(2 * size, size), image = vectors.AsSpan(3 * size, size);
        int count = Linearize(edges, points, slots, residual);
        residual[..k].Clear();
        residual.CopyTo(search);
        double squared = Lbfgs.Dot(residual, residual), enough = 1e-12 * squared;
        for (; iterations > 0 && squared > enough; iterations--)
        {
            stop.ThrowIfCancellationRequested();
            image.Clear();
            if (k == 3)
            {
                Multiply(default(Space3), count, search, image);
            }
            else
            {
                Multiply(new SpaceK(k), count, search, image);
            }

            image[..k].Clear();
            double length = squared / Lbfgs.Dot(search, image), before = squared;
            TensorPrimitives.MultiplyAdd(search, length, shift, shift);
            TensorPrimitives.MultiplyAdd(image, -length, residual, residual);
            squared = Lbfgs.Dot(residual, residual);
            TensorPrimitives.MultiplyAdd(search, squared / before, residual, search);
        }

        foreach (int v in moving)
        {
            Vectors.AddScaled(points.Slice(v * k, k), 1, shift[(slots[v] * k)..]);
        }
    }

    /// <summary>Notes the ends and direction of each edge that binds, and sums the pull of its error on them.</summary>
    private int Linearize(ReadOnlySpan<Edge> edges, ReadOnlySpan<double> points, int[] slots, Span<double> pull)
    {
        int k = dimension, count = 0;
        if (ends.Length < 2 * edges.Length)
        {
            ends = new int[2 * edges.Length];
            directions = new double[k * edges.Length];
        }

        foreach (ref readonly Edge edge in edges)
        {
            Span<double> direction = directions.AsSpan(count * k, k);
            Vectors.Subtract(points[(edge.V * k)..], points[(edge.U * k)..], direction);
            double length = Math.Sqrt(Vectors.Dot(direction, direction));
            double error = Math.Clamp(length, edge.Lower, edge.Upper) - length;
            if (length > 0 && (error != 0 || edge.IsExact))
            {
                Vectors.Scale(direction, 1 / length);
                (ends[2 * count], ends[2 * count + 1]) = (slots[edge.U] * k, slots[edge.V] * k);
                Vectors.AddScaled(pull.Slice(slots[edge.U] * k, k), -error, direction);
                Vectors.AddScaled(pull.Slice(slots[edge.V] * k, k), error, direction);
                count++;
            }
        }

        return count;
    }

    /// <summary>Adds JᵀJ times a displacement to <paramref name="image"/>.</summary>
    private void Multiply<TGeometry>(
        TGeometry geometry, int count, ReadOnlySpan<double> displacement, Span<double> image)
        where TGeometry : struct, IGeometry
    {
        int k = geometry.Dimension;
        for (int e = 0; e < count; e++)
        {
            ReadOnlySpan<double> direction = directions.AsSpan(e * k, k);
            int u = ends[2 * e], v = ends[2 * e + 1];
            double stretch = 0;
            for (int axis = 0; axis < k; axis++)
            {
                stretch += direction[axis] * (displacement[v + axis] - displacement[u + axis]);
            }

            for (int axis = 0; axis < k; axis++)
            {
                image[u + axis] -= stretch * direction[axis];
                image[v + axis] += stretch * direction[axis];
            }
        }
    }
}
