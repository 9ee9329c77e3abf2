using Espalier.Geometry;
using Espalier.Numerics;
using Espalier.Runs;

namespace Espalier.Fitting;

/// <summary>
/// Reflects single vertices and groups, and fits them again. A place that fits better is taken. One that fits within
/// the noise makes them ambiguous.
/// </summary>
internal sealed class OtherPlaces
{
    /// <summary>A place is ruled out if the noise would raise the sum so much less often than this.</summary>
    private const double Significance = 0.003;

    /// <summary>With next to no redundancy the noise is hardly known, and the test would rule out nothing.</summary>
    private const double MaxCritical = 6;

    /// <summary>In tolerable rises: what a fit of the group may relieve, and then one of its neighbours.</summary>
    private const double MaxRiseAtFirst = 100, MaxRiseAlone = 5;

    /// <summary>A place is another if it is this share of the data's unit away, and so many times the noise.</summary>
    private const double MinUnitsApart = 0.01, MinNoisesApart = 5;

    private readonly Adjustment adjustment;
    private readonly Descent descent;
    private readonly WorkBudget budget;
    private readonly Mirror mirror;
    private readonly double tolerable, minApart;
    private readonly List<AmbiguousGroup> ambiguous = [];
    private readonly HashSet<(int Count, int First, int Last)> named = [];

    private OtherPlaces(Adjustment adjustment, Descent descent, WorkBudget budget, Scatter scatter)
    {
        this.adjustment = adjustment;
        this.descent = descent;
        this.budget = budget;
        mirror = new Mirror(adjustment);
        double critical = Math.Min(StudentT.Critical(Significance, scatter.Redundancy), MaxCritical);
        tolerable = Math.Pow(critical * scatter.Assumed, 2);
        minApart = Math.Max(MinUnitsApart * adjustment.Context.Tolerances.Unit, MinNoisesApart * scatter.Assumed);
    }

    /// <summary>Whether points were moved, so that the whole needs fitting, and the groups a second look.</summary>
    public bool HasImproved { get; private set; }

    public IReadOnlyList<AmbiguousGroup> Ambiguous => ambiguous;

    public static OtherPlaces Search(Adjustment adjustment, Descent descent, WorkBudget budget, Scatter scatter)
    {
        var places = new OtherPlaces(adjustment, descent, budget, scatter);
        budget.Renew();

        // A reflection changes the signs of torsions.
        if (adjustment.Network.Torsions.Count == 0)
        {
            places.TryGroups();
            places.TrySingles();
        }

        return places;
    }

    private void TryGroups()
    {
        // With every pair measured, all the rest lie in the mirror, and the fold is the mirror image of the whole.
        if (adjustment.Context.Measured.IsComplete && adjustment.Context.Frame is null && !adjustment.HasLimits)
        {
            return;
        }

        foreach (int[] group in new Folds(adjustment, mirror, tolerable).Find().TakeWhile(_ => !budget.IsExhausted))
        {
            Try(group);
        }

        budget.Renew();
    }

    private void TrySingles()
    {
        foreach (int v in descent.Whole.Vertices.TakeWhile(_ => !budget.IsExhausted))
        {
            adjustment.Context.Stop.ThrowIfCancellationRequested();
            foreach (Mirror _ in mirror.AboutNeighboursOf(v))
            {
                if (IsPromising(v) && Try([v]))
                {
                    break;
                }
            }
        }
    }

    private bool IsPromising(int v)
    {
        double rise = 0;
        foreach (int index in adjustment.ObservationsAt(v))
        {
            rise += adjustment.IsLeftOut[index] ? 0 : mirror.RiseOf(index);
            if (rise > MaxRiseAtFirst * tolerable)
            {
                return adjustment.IsSmall;
            }
        }

        return true;
    }

    /// <summary>Reflects a group through the mirror, and returns whether it has a place there.</summary>
    private bool Try(int[] group)
    {
        if (!Array.Exists(group, IsOffMirror))
        {
            return false;
        }

        Part alone = Part.Of(adjustment, group), around = alone;
        double[] start = alone.Save(adjustment), startAround = start;
        double before = descent.Sum.Evaluate(alone);
        int[] moving = NamedFor(group);
        Array.ForEach(group, mirror.Reflect);
        double rise = descent.Sum.Evaluate(alone) - before;
        bool isExactImage = Math.Abs(rise) < 1e-3 * tolerable && !adjustment.HasLimits;
        if (!isExactImage && (rise < MaxRiseAtFirst * tolerable || adjustment.IsSmall))
        {
            rise = descent.Relax(alone, Descent.Roughly) - before;
        }

        if (rise > tolerable && rise < MaxRiseAlone * tolerable && HasMoved(alone, start))
        {
            around = Part.Of(adjustment, [.. group.SelectMany(LooseNeighboursOf).Except(group)]);
            startAround = around.Save(adjustment);
            var both = Part.Of(adjustment, [.. group, .. around.Vertices]);
            rise -= descent.Sum.Evaluate(both);
            rise += descent.Relax(both, Descent.Roughly);
        }

        bool hasPlace = rise <= tolerable && HasMoved(alone, start);
        if (hasPlace && rise < -0.01 * tolerable)
        {
            HasImproved = true;
            return true;
        }

        around.Restore(adjustment, startAround);
        alone.Restore(adjustment, start);
        if (hasPlace && moving.Length > 0)
        {
            Name(moving);
        }

        return hasPlace;
    }

    private bool IsOffMirror(int v) => 2 * Math.Abs(mirror.HeightOf(v)) > minApart;

    /// <summary>
    /// Without anchors, a group and the rest mirror each other. The smaller is named, and none for the mirror image of
    /// the whole.
    /// </summary>
    private int[] NamedFor(int[] group)
    {
        int[] moving = Array.FindAll(group, IsOffMirror);
        bool mayBeLarger = 2 * group.Length + 2 * adjustment.Dimension > adjustment.VertexCount;
        if (adjustment.Context.Frame is not null || !mayBeLarger)
        {
            return moving;
        }

        int[] rest = [.. descent.Whole.Vertices.Except(group).Where(IsOffMirror)];
        return rest.Length < moving.Length ? rest : moving;
    }

    private bool HasMoved(Part part, double[] start)
    {
        var space = new SpaceK(adjustment.Dimension);
        for (int i = 0; i < part.Vertices.Length; i++)
        {
            if (space.Distance(adjustment.PointOf(part.Vertices[i]), start.AsSpan(i * adjustment.Stride)) > minApart)
            {
                return true;
            }
        }

        return false;
    }

    private IEnumerable<int> LooseNeighboursOf(int v) => adjustment.ObservationsAt(v).ToArray()
        .Select(index => adjustment.Observations[index].OtherEnd(v))
        .Where(w => !adjustment.IsFirm(w));

    private void Name(int[] vertices)
    {
        Array.Sort(vertices);
        if (ambiguous.Count < AmbiguousGroup.MaxGroups && named.Add((vertices.Length, vertices[0], vertices[^1])))
        {
            ambiguous.Add(new AmbiguousGroup(vertices, vertices.Length));
        }
    }
}
