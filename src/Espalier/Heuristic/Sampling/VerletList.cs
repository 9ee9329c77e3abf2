using Espalier.Numerics;
using Espalier.Runs;

namespace Espalier.Heuristic.Sampling;

/// <summary>
/// The distances that can be violated near some positions (a Verlet list). A molecule has a lower bound for nearly
/// every pair of atoms, and nearly all are far from binding.
/// </summary>
/// <param name="vertexCount">The most points.</param>
/// <param name="skin">Lower bounds with less than this to spare are listed.</param>
/// <param name="budget">Is charged for each new list.</param>
internal sealed class VerletList(int vertexCount, double skin, WorkBudget budget)
{
    private readonly Vector3D[] listedAt = new Vector3D[vertexCount];
    private Edge[] listed = new Edge[16 * vertexCount];
    private int count;
    private int listedPoints;

    /// <summary>
    /// Those of the edges that matter at the points. The edges must be the same while the points are as many.
    /// </summary>
    public ReadOnlySpan<Edge> Of(ReadOnlySpan<Edge> edges, ReadOnlySpan<Vector3D> points)
    {
        if (points.Length != listedPoints || HaveStrayed(points))
        {
            Renew(edges, points);
        }

        return listed.AsSpan(0, count);
    }

    private bool HaveStrayed(ReadOnlySpan<Vector3D> points)
    {
        for (int i = points.Length - 1; i >= 0; i--)
        {
            if (4 * (points[i] - listedAt[i]).LengthSquared > skin * skin)
            {
                return true;
            }
        }

        return false;
    }

    private void Renew(ReadOnlySpan<Edge> edges, ReadOnlySpan<Vector3D> points)
    {
        budget.Spend(edges.Length / 2);
        points.CopyTo(listedAt);
        count = 0;
        listedPoints = points.Length;
        foreach (ref readonly Edge edge in edges)
        {
            double near = edge.Lower + skin;
            if (edge.Upper < double.PositiveInfinity || (points[edge.V] - points[edge.U]).LengthSquared < near * near)
            {
                if (count == listed.Length)
                {
                    Array.Resize(ref listed, 2 * count);
                }

                listed[count++] = edge;
            }
        }
    }
}
