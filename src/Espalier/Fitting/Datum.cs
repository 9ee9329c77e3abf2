using Espalier.Numerics;

namespace Espalier.Fitting;

/// <summary>
/// The rigid motions that the given coordinates leave to a network, and as many other coordinates whose pinning stops
/// them.
/// </summary>
internal sealed class Datum
{
    /// <summary>There are K(K + 1)/2 motions, each as long as the network.</summary>
    public const int MaxDimension = 16;

    /// <summary>What is left of a vector of about unit length that depends on others.</summary>
    private const double Dependent = 1e-6;

    private readonly Adjustment adjustment;

    public Datum(Adjustment adjustment)
    {
        this.adjustment = adjustment;
        IsPinned = new bool[adjustment.Points.Length];
        if (adjustment.Context.Frame?.FixesHand == true)
        {
            return;
        }

        Motions.AddRange(AllMotions());
        for (int at = 0; at < IsPinned.Length; at++)
        {
            if (at % adjustment.Stride < adjustment.Dimension
                && adjustment.IsHeld(at / adjustment.Stride, at % adjustment.Stride))
            {
                Eliminate(Motions, at);
            }
        }

        Pin([.. Motions.Select(motion => motion.ToArray())]);
    }

    /// <summary>Each has a velocity for every coordinate.</summary>
    public List<double[]> Motions { get; } = [];

    /// <summary>By coordinate.</summary>
    public bool[] IsPinned { get; }

    public bool Stays(int v, int axis) => adjustment.IsHeld(v, axis) || IsPinned[v * adjustment.Stride + axis];

    /// <summary>An orthonormal basis of the motions, with the loose vertices left out.</summary>
    public List<double[]> OrthonormalOver(bool[] isLoose)
    {
        List<double[]> basis = [];
        foreach (double[] motion in Motions)
        {
            double[] rest = [.. motion.Select((x, at) => isLoose[at / adjustment.Stride] ? 0 : x)];
            basis.ForEach(axis => Vectors.AddScaled(rest, -Vectors.Dot(rest, axis), axis));
            double length = Math.Sqrt(Vectors.Dot(rest, rest));
            if (length > Dependent)
            {
                Vectors.Scale(rest, 1 / length);
                basis.Add(rest);
            }
        }

        return basis;
    }

    /// <summary>Keeps those combinations of the motions that leave a coordinate alone.</summary>
    private static void Eliminate(List<double[]> motions, int at)
    {
        if (motions.MaxBy(motion => Math.Abs(motion[at])) is double[] pivot && Math.Abs(pivot[at]) > Dependent)
        {
            motions.Remove(pivot);
            motions.ForEach(motion => Vectors.AddScaled(motion, -motion[at] / pivot[at], pivot));
        }
    }

    /// <summary>The shifts and turns, with speeds of at most about 1.</summary>
    private IEnumerable<double[]> AllMotions()
    {
        int stride = adjustment.Stride;
        double[] offsets = [.. adjustment.Points.Select((x, at) => x - adjustment.Points[at % stride])];
        double extent = Math.Max(offsets.Max(Math.Abs), double.Epsilon);
        for (int a = 0; a < adjustment.Dimension; a++)
        {
            yield return [.. offsets.Select((_, at) => at % stride == a ? 1.0 : 0)];
            for (int b = 0; b < a; b++)
            {
                var turn = new double[offsets.Length];
                for (int at = 0; at < turn.Length; at += stride)
                {
                    turn[at + a] = offsets[at + b] / extent;
                    turn[at + b] = -offsets[at + a] / extent;
                }

                yield return turn;
            }
        }
    }

    /// <summary>Pins the coordinate that moves most, again and again. A vertex that may be loose comes last.</summary>
    private void Pin(List<double[]> left)
    {
        for (int count = left.Count; count > 0; count--)
        {
            int at = Enumerable.Range(0, IsPinned.Length).MaxBy(at => Math.Abs(left[0][at]) * FirmnessOf(at));
            if (Math.Abs(left[0][at]) > Dependent)
            {
                IsPinned[at] = true;
                Eliminate(left, at);
            }
            else
            {
                left.RemoveAt(0);
            }
        }

        double FirmnessOf(int at) => adjustment.DegreeOf(at / adjustment.Stride) switch
        {
            int degree when degree > adjustment.Dimension => 1,
            int degree => 1e-3 * (1 + degree),
        };
    }
}
