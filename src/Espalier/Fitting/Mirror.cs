using Espalier.Geometry;
using Espalier.Numerics;

namespace Espalier.Fitting;

/// <summary>A hyperplane that is laid as nearly as it can be through some points, and then through others.</summary>
internal sealed class Mirror(Adjustment adjustment)
{
    /// <summary>Of more points, only so many are taken, evenly.</summary>
    private const int MaxPoints = 24;

    /// <summary>A vertex with no more observations than this is also reflected through K of them at a time.</summary>
    private const int MaxDegreeForSubsets = 8;

    private readonly PivotedGramSchmidt offsets = new(adjustment.Dimension);
    private readonly double[] centre = new double[adjustment.Dimension];
    private readonly List<int> neighbours = [];

    /// <summary>False if the points span no hyperplane.</summary>
    public bool TryLayThrough(ReadOnlySpan<int> vertices)
    {
        int count = Math.Min(vertices.Length, MaxPoints + centre.Length);
        if (count < centre.Length)
        {
            return false;
        }

        Array.Clear(centre);
        offsets.Reset(count);
        for (int i = 0; i < count; i++)
        {
            adjustment.PointOf(vertices[(int)((long)i * vertices.Length / count)]).CopyTo(offsets.Residual(i));
            Vectors.AddScaled(centre, 1.0 / count, offsets.Residual(i));
        }

        for (int i = 0; i < count; i++)
        {
            Vectors.AddScaled(offsets.Residual(i), -1, centre);
        }

        for (int axis = 1; axis < centre.Length; axis++)
        {
            (int pivot, double reach) = offsets.Longest();
            if (!(reach > adjustment.MinNoise))
            {
                return false;
            }

            offsets.AddAxis(pivot);
        }

        offsets.FindNormal();
        return true;
    }

    /// <summary>Lays it through all neighbours of a vertex, and if they are few, then through each run of K.</summary>
    public IEnumerable<Mirror> AboutNeighboursOf(int v)
    {
        neighbours.Clear();
        ReadOnlySpan<int> observations = adjustment.ObservationsAt(v);
        for (int i = 0; i < observations.Length; i += 1 + observations.Length / MaxPoints)
        {
            int other = adjustment.Observations[observations[i]].OtherEnd(v);
            if (!adjustment.IsLeftOut[observations[i]] && (neighbours.Count == 0 || neighbours[^1] != other))
            {
                neighbours.Add(other);
            }
        }

        return LayInTurn([.. neighbours]);
    }

    /// <summary>The signed distance of a vertex from it.</summary>
    public double HeightOf(int v)
    {
        ReadOnlySpan<double> point = adjustment.PointOf(v), normal = offsets.Normal;
        double height = 0;
        for (int axis = 0; axis < point.Length; axis++)
        {
            height += (point[axis] - centre[axis]) * normal[axis];
        }

        return height;
    }

    public void Reflect(int v) => new SpaceK(centre.Length).Reflect(adjustment.PointOf(v), centre, offsets.Normal);

    /// <summary>By how much an observation's loss rises if one of its ends is reflected.</summary>
    public double RiseOf(int index)
    {
        Observation observation = adjustment.Observations[index];
        double length = adjustment.LengthOf(observation);
        double after = Math.Sqrt(Math.Max(length * length + 4 * HeightOf(observation.U) * HeightOf(observation.V), 0));
        return observation.At(after, adjustment.BoundWeight).Loss - observation.At(length, adjustment.BoundWeight).Loss;
    }

    private IEnumerable<Mirror> LayInTurn(int[] around)
    {
        if (TryLayThrough(around))
        {
            yield return this;
        }

        int k = centre.Length;
        for (int first = 0; first < around.Length && around.Length > k && around.Length <= MaxDegreeForSubsets; first++)
        {
            if (TryLayThrough([.. Enumerable.Range(first, k).Select(i => around[i % around.Length])]))
            {
                yield return this;
            }
        }
    }
}
