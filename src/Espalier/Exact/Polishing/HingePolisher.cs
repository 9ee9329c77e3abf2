using Espalier.Geometry;
using Espalier.Numerics;

namespace Espalier.Exact.Polishing;

/// <summary>
/// Corrects a chain at its few loose joints. The height of a nearly flat vertex is known to only half the digits, and
/// its error swings all the rest of the chain about the K − 1 vertices before it. Moving single points undoes that only
/// after thousands of iterations; with the angles of those joints as the unknowns, one least-squares step does.
/// </summary>
internal sealed class HingePolisher
{
    private const int Sweeps = 300;

    private readonly int dimension;
    private readonly int[] hinges;
    private readonly double[] origins;
    private readonly double[] across;
    private readonly double[] normals;

    private HingePolisher(int dimension, int[] hinges, ReadOnlySpan<double> points)
    {
        this.dimension = dimension;
        this.hinges = hinges;
        int k = dimension;
        origins = new double[hinges.Length * k];
        across = new double[hinges.Length * k];
        normals = new double[hinges.Length * k];
        var lastAxis = new double[k];
        for (int h = 0; h < hinges.Length; h++)
        {
            // The step is as long as a bond, so that taking the origin off again loses no digits in any unit.
            ReadOnlySpan<double> references = points.Slice((hinges[h] - k) * k, k * k);
            lastAxis[k - 2] = new SpaceK(k).Distance(references, references[k..]);
            references[^k..].CopyTo(origins.AsSpan(h * k));
            new SpaceK(k).Locate(references, lastAxis, across.AsSpan(h * k, k), normals.AsSpan(h * k, k));
            Vectors.AddScaled(across.AsSpan(h * k, k), -1, origins.AsSpan(h * k));
            Vectors.Orthonormalize(across.AsSpan(h * k, k), []);
        }
    }

    /// <summary>Turns a chain in a DMDGP order, with K ≥ 2, at the given ascending vertices.</summary>
    public static void Polish(Instance instance, int[] hinges, Span<double> points)
    {
        var polisher = new HingePolisher(instance.Dimension, hinges, points);
        polisher.Turn(polisher.BestAngles(instance, points), points);
    }

    /// <summary>Gauss–Seidel on the normal equations, which leaves alone an angle that no edge depends on.</summary>
    private double[] BestAngles(Instance instance, ReadOnlySpan<double> points)
    {
        int count = hinges.Length;
        double[] matrix = new double[count * count], pull = new double[count], angles = new double[count];
        Accumulate(instance, points, matrix, pull);
        for (int sweep = 0; sweep < Sweeps; sweep++)
        {
            for (int h = 0; h < count; h++)
            {
                ReadOnlySpan<double> row = matrix.AsSpan(h * count, count);
                angles[h] += row[h] > 0 ? (pull[h] - Vectors.Dot(row, angles)) / row[h] : 0;
            }
        }

        return angles;
    }

    private void Accumulate(Instance instance, ReadOnlySpan<double> points, Span<double> matrix, Span<double> pull)
    {
        int k = dimension, end = 0;
        Span<double> direction = new double[k], velocity = new double[k], slopes = new double[hinges.Length];
        foreach (ref readonly Edge edge in instance.Edges)
        {
            // The edge depends on the joints that have its start strictly before their axis, and its end after.
            end += end < hinges.Length && hinges[end] <= edge.V ? 1 : 0;
            int start = end;
            while (start > 0 && hinges[start - 1] - k >= edge.U)
            {
                start--;
            }

            Vectors.Subtract(points[(edge.V * k)..], points[(edge.U * k)..], direction);
            double length = start < end ? Math.Sqrt(Vectors.Dot(direction, direction)) : 0;
            for (int h = start; h < end && length > 0; h++)
            {
                FindVelocity(h, points.Slice(edge.V * k, k), velocity);
                slopes[h] = Vectors.Dot(velocity, direction) / length;
                pull[h] += slopes[h] * (edge.Lower - length);

                // A little damping keeps still a joint whose slopes are nothing but rounding error.
                matrix[h * hinges.Length + h] += slopes[h] * slopes[h] + 1e-8 * length * length;
                for (int g = start; g < h; g++)
                {
                    matrix[g * hinges.Length + h] = matrix[h * hinges.Length + g] += slopes[g] * slopes[h];
                }
            }
        }
    }

    /// <summary>The angles are so small that each point may move along its tangents.</summary>
    private void Turn(double[] angles, Span<double> points)
    {
        Span<double> velocity = new double[dimension];
        for (int h = 0; h < hinges.Length; h++)
        {
            for (int at = hinges[h] * dimension; at < points.Length; at += dimension)
            {
                FindVelocity(h, points.Slice(at, dimension), velocity);
                Vectors.AddScaled(points.Slice(at, dimension), angles[h], velocity);
            }
        }
    }

    private void FindVelocity(int hinge, ReadOnlySpan<double> point, Span<double> velocity)
    {
        ReadOnlySpan<double> side = across.AsSpan(hinge * dimension), up = normals.AsSpan(hinge * dimension);
        Vectors.Subtract(point, origins.AsSpan(hinge * dimension), velocity);
        double sideways = Vectors.Dot(velocity, side), upwards = Vectors.Dot(velocity, up);
        for (int axis = 0; axis < velocity.Length; axis++)
        {
            velocity[axis] = sideways * up[axis] - upwards * side[axis];
        }
    }
}
