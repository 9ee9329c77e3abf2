using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Espalier.Heuristic.Refinement;
using Espalier.Numerics;
using Espalier.Runs;

namespace Espalier.Fitting;

/// <summary>
/// The state of a least-squares adjustment: the observations, which of them are left out, the points, and the limits
/// on their coordinates. Points have the stride of a <see cref="Network"/>, with zeros in the spare coordinates.
/// </summary>
internal sealed class Adjustment
{
    /// <summary>So many observations hold a vertex too firmly for any one of them to move it.</summary>
    private const int MinHubDegree = 64;

    /// <summary>Up to so many observations, the whole network can be fitted again for each question.</summary>
    private const int MaxSmall = 200;

    private readonly int[] starts, incident;
    private readonly (double Min, double Max)[] bounds;
    private readonly Dictionary<int, double> heldValues;

    public Adjustment(SearchContext context, Network network, double[] points)
    {
        Context = context;
        Network = network;
        Points = points;
        Dimension = network.Dimension;
        Stride = network.Stride;
        Weighting = new Weighting(context.Measured);
        Observations = Weighting.Observe();
        BoundWeight = Weighting.BoundWeight;
        IsLeftOut = new bool[Observations.Length];
        IsAnchor = new bool[VertexCount];
        WeightAt = new double[VertexCount];
        foreach (Anchor anchor in context.Options.Anchors)
        {
            IsAnchor[anchor.Vertex] = true;
        }

        heldValues = context.Options.HeldCoordinates.ToDictionary(at => at.Vertex * Stride + at.Axis, at => at.Value);
        bounds = new (double, double)[Dimension];
        Array.Fill(bounds, (double.NegativeInfinity, double.PositiveInfinity));
        foreach ((int axis, double min, double max) in context.Options.Bounds)
        {
            bounds[axis] = (min, max);
        }

        HasLimits = heldValues.Count + context.Options.Bounds.Count > 0;
        starts = new int[VertexCount + 1];
        incident = HugePages.Prefer(GC.AllocateUninitializedArray<int>(2 * Observations.Length));
        ListIncident();
    }

    public SearchContext Context { get; }

    public Network Network { get; }

    public Weighting Weighting { get; }

    public int Dimension { get; }

    public int Stride { get; }

    public int VertexCount => Network.VertexCount;

    public double[] Points { get; }

    public Observation[] Observations { get; }

    public double BoundWeight { get; }

    public bool[] IsLeftOut { get; }

    public bool[] IsAnchor { get; }

    /// <summary>The sum of the weights at each vertex, and never 0.</summary>
    public double[] WeightAt { get; }

    /// <summary>Whether there are bounds or held coordinates.</summary>
    public bool HasLimits { get; }

    public bool IsSmall => Observations.Length <= MaxSmall;

    /// <summary>Whether each vertex has so many observations that it moves much as if the others stayed.</summary>
    public bool IsDense => Observations.Length >= 100L * VertexCount;

    /// <summary>Noise is never taken for less than the rounding, or than what meets the tolerance.</summary>
    public double MinNoise => Math.Max(Context.Measured.Rounding / Math.Sqrt(12), Context.Tolerances.Strict / 5);

    public int[] ListLeftOut()
    {
        List<int> found = [];
        for (int index = Array.IndexOf(IsLeftOut, true); index >= 0; index = Array.IndexOf(IsLeftOut, true, index + 1))
        {
            found.Add(index);
        }

        return [.. found];
    }

    public ReadOnlySpan<int> ObservationsAt(int v) => incident.AsSpan(starts[v]..starts[v + 1]);

    public int DegreeOf(int v) => starts[v + 1] - starts[v];

    /// <summary>Whether a vertex is as good as fixed when its neighbours are moved.</summary>
    public bool IsFirm(int v) => IsAnchor[v] || DegreeOf(v) >= MinHubDegree;

    public Span<double> PointOf(int v) => Points.AsSpan(v * Stride, Dimension);

    /// <summary>Whether a coordinate is given.</summary>
    public bool IsHeld(int v, int axis) => IsAnchor[v] || (HasLimits && heldValues.ContainsKey(v * Stride + axis));

    /// <summary>Where a coordinate of a vertex that is no anchor must lie.</summary>
    public (double Min, double Max) RangeOf(int v, int axis) =>
        heldValues.TryGetValue(v * Stride + axis, out double value) ? (value, value) : bounds[axis];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double LengthOf(in Observation observation)
    {
        if (Stride == DistanceLoss.WideStride)
        {
            ReadOnlySpan<Vector3D> points = MemoryMarshal.Cast<double, Vector3D>(Points.AsSpan());
            return (points[observation.V] - points[observation.U]).Length;
        }

        double squared = 0;
        for (int axis = 0; axis < Dimension; axis++)
        {
            double step = Points[observation.V * Stride + axis] - Points[observation.U * Stride + axis];
            squared += step * step;
        }

        return Math.Sqrt(squared);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public LossTerm TermOf(int index) => Observations[index].At(LengthOf(Observations[index]), BoundWeight);

    /// <summary>How far the length lies from a reading, or outside an interval.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double ErrorOf(int index) => Observations[index].Edge.Violation(LengthOf(Observations[index]));

    public double RmsError()
    {
        double squares = 0;
        foreach (ref readonly Observation observation in Observations.AsSpan())
        {
            double length = LengthOf(observation);
            double error = length - double.ClampNative(length, observation.Lower, observation.Upper);
            squares += error * error;
        }

        return Math.Sqrt(squares / Math.Max(Observations.Length, 1));
    }

    private void ListIncident()
    {
        foreach (ref readonly Observation observation in Observations.AsSpan())
        {
            double weight = observation.Weight > 0 ? observation.Weight : BoundWeight;
            starts[observation.U]++;
            starts[observation.V]++;
            WeightAt[observation.U] += weight;
            WeightAt[observation.V] += weight;
        }

        WeightAt.AsSpan().Replace(0, 1);
        for (int v = 1; v < starts.Length; v++)
        {
            starts[v] += starts[v - 1];
        }

        for (int index = Observations.Length - 1; index >= 0; index--)
        {
            incident[--starts[Observations[index].U]] = index;
            incident[--starts[Observations[index].V]] = index;
        }
    }
}
