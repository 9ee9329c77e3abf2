using Espalier.Geometry;
using Espalier.Numerics;

namespace Espalier.Exact.Polishing;

/// <summary>
/// Corrects a chain at its few loose joints. The height of a nearly flat vertex is known to only half the digits, and
/// its error swings all the rest of the chain about the K − 1 vertices before it. Moving single points undoes that only
/// after thousands of iterations; with the angles of those joints as the unknowns, one least-squares step does.
/// </summary>
internal sealed class JointPolisher
{
    private const int MaxSweeps = 300;

    private readonly int dimension;
    private readonly int[] joints;
    private readonly double[] origins;
    private readonly double[] across;
    private readonly double[] normals;

    private JointPolisher(int dimension, int[] joints, ReadOnlySpan<double> points)
    {
        this.dimension = dimension;
        this.joints = joints;
        int k = dimension;
        origins = new double[joints.Length * k];
        across = new double[joints.Length * k];
        normals = new double[joints.Length * k];
        var lastAxis = new double[k];
        for (int j = 0; j < joints.Length; j++)
        {
            // The step is as long as a bond, so that taking the origin off again loses no digits in any unit.
            ReadOnlySpan<double> references = points.Slice((joints[j] - k) * k, k * k);
            lastAxis[k - 2] = new SpaceK(k).Distance(references, references[k..]);
            references[^k..].CopyTo(origins.AsSpan(j * k));
            new SpaceK(k).Locate(references, lastAxis, across.AsSpan(j * k, k), normals.AsSpan(j * k, k));
            Vectors.AddScaled(across.AsSpan(j * k, k), -1, origins.AsSpan(j * k));
            Vectors.Orthonormalize(across.AsSpan(j * k, k), []);
        }
    }

    /// <summary>Turns a chain in a DMDGP order, with K ≥ 2, at the given ascending vertices.</summary>
    public static void Polish(Instance instance, int[] joints, Span<double> points)
    {
        var polisher = new JointPolisher(instance.Dimension, joints, points);
        polisher.Turn(polisher.BestAngles(instance, points), points);
    }

    /// <summary>Gauss–Seidel on the normal equations, which leaves alone an angle that no edge depends on.</summary>
    private double[] BestAngles(Instance instance, ReadOnlySpan<double> points)
    {
        int count = joints.Length;
        double[] matrix = new double[count * count], pull = new double[count], angles = new double[count];
        Accumulate(instance, points, matrix, pull);
        for (int sweep = 0; sweep < MaxSweeps; sweep++)
        {
            for (int j = 0; j < count; j++)
            {
                ReadOnlySpan<double> row = matrix.AsSpan(j * count, count);
                angles[j] += row[j] > 0 ? (pull[j] - Vectors.Dot(row, angles)) / row[j] : 0;
            }
        }

        return angles;
    }

    private void Accumulate(Instance instance, ReadOnlySpan<double> points, Span<double> matrix, Span<double> pull)
    {
        int k = dimension, end = 0;
        Span<double> direction = new double[k], velocity = new double[k], slopes = new double[joints.Length];
        foreach (ref readonly Edge edge in instance.Edges)
        {
            // The edge depends on the joints that have its start strictly before their axis, and its end after.
            end += end < joints.Length && joints[end] <= edge.V ? 1 : 0;
            int start = end;
            while (start > 0 && joints[start - 1] - k >= edge.U)
            {
                start--;
            }

            Vectors.Subtract(points[(edge.V * k)..], points[(edge.U * k)..], direction);
            double length = start < end ? Math.Sqrt(Vectors.Dot(direction, direction)) : 0;
            for (int j = start; j < end && length > 0; j++)
            {
                FindVelocity(j, points.Slice(edge.V * k, k), velocity);
                slopes[j] = Vectors.Dot(velocity, direction) / length;
                pull[j] += slopes[j] * (edge.Lower - length);

                // A little damping keeps still a joint whose slopes are nothing but rounding error.
                matrix[j * joints.Length + j] += slopes[j] * slopes[j] + 1e-8 * length * length;
                for (int i = start; i < j; i++)
                {
                    matrix[i * joints.Length + j] = matrix[j * joints.Length + i] += slopes[i] * slopes[j];
                }
            }
        }
    }

    /// <summary>The angles are so small that each point may move along its tangents.</summary>
    private void Turn(double[] angles, Span<double> points)
    {
        Span<double> velocity = new double[dimension];
        for (int j = 0; j < joints.Length; j++)
        {
            for (int at = joints[j] * dimension; at < points.Length; at += dimension)
            {
                FindVelocity(j, points.Slice(at, dimension), velocity);
                Vectors.AddScaled(points.Slice(at, dimension), angles[j], velocity);
            }
        }
    }

    private void FindVelocity(int joint, ReadOnlySpan<double> point, Span<double> velocity)
    {
        ReadOnlySpan<double> side = across.AsSpan(joint * dimension), up = normals.AsSpan(joint * dimension);
        Vectors.Subtract(point, origins.AsSpan(joint * dimension), velocity);
        double sideways = Vectors.Dot(velocity, side), upwards = Vectors.Dot(velocity, up);
        for (int axis = 0; axis < velocity.Length; axis++)
        {
            velocity[axis] = sideways * up[axis] - upwards * side[axis];
        }
    }
}
