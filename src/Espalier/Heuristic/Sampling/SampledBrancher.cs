using System.Numerics;
using System.Runtime.InteropServices;
using Espalier.Geometry;
using Espalier.Heuristic.Refinement;
using Espalier.Numerics;

namespace Espalier.Heuristic.Sampling;

/// <summary>
/// Lists the ways to add a vertex: each sample of its arcs, for each choice of the reflections that it closes.
/// </summary>
internal sealed class SampledBrancher(
    Network network,
    BeamSettings settings,
    PatchCutter cutter,
    Relaxer relaxer,
    SeededRandom random,
    CancellationToken stop)
{
    /// <summary>The most choices of reflections, and the most candidates, for each node a level has room for.</summary>
    private const int ChoicesPerNode = 256, CandidatesPerNode = 4;

    private readonly ArcSampler sampler = new(network, settings.Resolution, settings.Samples, random, stop)
    {
        Draws = settings.RobustLoss is null ? 0 : 3,
        IsGreedy = settings.Width == 1,
    };

    // A reflection could break a torsion.
    private readonly DeferredReflections? reflections = settings.DefersForks && network.Torsions.Count == 0
        ? new(network, FlatnessFor(network, settings), stop)
        : null;
    private readonly List<Candidate> candidates = [];
    private readonly List<double> positions = [], saved = [];
    private readonly Patch vertex = new(), joints = new();
    private double siblingSpacing;
    private int placed;

    /// <summary>
    /// The vertices whose distances may change when the reflections that the newest vertex closes are applied.
    /// </summary>
    public ReadOnlySpan<int> Disturbed => CollectionsMarshal.AsSpan(joints.Vertices)[..joints.Moving];

    /// <summary>The number of the newest vertex's distances to those before it.</summary>
    public int Degree => vertex.Edges.Count;

    /// <summary>The promising candidates for a vertex, best first. Valid until the next call.</summary>
    public List<Candidate> Branch(int v, List<Node> parents)
    {
        cutter.CutBall([v], 1, vertex);
        bool isDeferred =
            reflections?.Advance(v, CollectionsMarshal.AsSpan(vertex.Vertices)[1..], parents[0].Points) == true;
        sampler.Prepare(vertex, wantsOneSide: isDeferred && vertex.Edges.Count == network.Dimension);

        // Over supports that are only nearly flat, one side fits a little better, and stands for both.
        siblingSpacing = isDeferred && vertex.Edges.Count > network.Dimension
            ? double.PositiveInfinity
            : settings.Resolution / 4;
        candidates.Clear();
        positions.Clear();
        foreach (Node parent in parents)
        {
            AddCandidates(parent, choice: 0);
            if (reflections?.ClosingCount > 0)
            {
                TryReflections(reflections, parent, maxChoices: ChoicesPerNode * settings.Width / parents.Count);
            }
        }

        placed++;
        cutter.IsAbsent[v] = true;
        cutter.CutBall(CollectionsMarshal.AsSpan(reflections?.LooseSupports), 0, joints);
        cutter.IsAbsent[v] = false;
        DropHopeless();
        return candidates;
    }

    /// <summary>Makes a copy of a candidate's parent into its child, and returns the penalty that this adds.</summary>
    public double Apply(Candidate candidate, Span<double> points)
    {
        double added = candidate.Added;
        if (candidate.Choice != 0)
        {
            added -= relaxer.Measure(joints, points).Value;
            reflections!.ReflectParts(candidate.Choice, points);
            added += relaxer.Measure(joints, points).Value;
        }

        PositionOf(candidate).CopyTo(points[(vertex.Vertices[0] * network.Stride)..]);
        return added;
    }

    private static double FlatnessFor(Network network, BeamSettings settings) =>
        network.IntervalWidth > 0 ? 0 : Math.Min(3 * settings.Tolerance, settings.Resolution / 2);

    /// <summary>
    /// Applies one reflection at a time: through every choice (a Gray code) if there is room, and else at random.
    /// </summary>
    private void TryReflections(DeferredReflections closing, Node parent, int maxChoices)
    {
        saved.Clear();
        closing.Deciding.ForEach(w => saved.AddRange(parent.Points.AsSpan(w * network.Stride, network.Stride)));
        bool triesAll = closing.ClosingCount <= BitOperations.Log2((uint)maxChoices);
        ulong choice = 0;
        for (int step = 1; step < (triesAll ? 1 << closing.ClosingCount : maxChoices); step++)
        {
            int index = triesAll ? BitOperations.TrailingZeroCount(step) : random.Next(closing.ClosingCount);
            closing.ReflectDeciding(index, parent.Points);
            choice ^= 1UL << index;
            AddCandidates(parent, choice);
        }

        foreach ((int i, int w) in closing.Deciding.Index())
        {
            CollectionsMarshal.AsSpan(saved).Slice(i * network.Stride, network.Stride)
                .CopyTo(parent.Points.AsSpan(w * network.Stride));
        }
    }

    /// <summary>Moves each sample to where it fits all the vertex's distances best.</summary>
    private void AddCandidates(Node parent, ulong choice)
    {
        int k = network.Dimension, first = candidates.Count;
        Span<double> point = parent.Points.AsSpan(vertex.Vertices[0] * network.Stride, k);
        double negligible = settings.Tolerance * settings.Tolerance / 100;
        var rule = new StoppingRule(MaxIterations: 12, MinGain: 0.1, TargetPenalty: negligible);
        ReadOnlySpan<double> samples = sampler.Sample(parent.Points, placed);
        for (; !samples.IsEmpty; samples = samples[k..])
        {
            samples[..k].CopyTo(point);
            double added = relaxer.Relax(vertex, parent.Points, rule).Value;
            if (!RepeatsSibling(point, added, first))
            {
                candidates.Add(new Candidate(parent, choice, positions.Count, added));
                positions.AddRange(point);
            }
        }
    }

    private bool RepeatsSibling(ReadOnlySpan<double> point, double added, int first)
    {
        for (int i = first; i < candidates.Count; i++)
        {
            Span<double> other = PositionOf(candidates[i]);
            if (new SpaceK(point.Length).Distance(point, other) < siblingSpacing)
            {
                if (added < candidates[i].Added)
                {
                    point.CopyTo(other);
                    candidates[i] = candidates[i] with { Added = added };
                }

                return true;
            }
        }

        return false;
    }

    private void DropHopeless()
    {
        double best = double.PositiveInfinity;
        candidates.ForEach(candidate => best = Math.Min(best, candidate.Added));

        // Errors that have built up round a long loop show where it closes, so there a violation says less.
        double doubt = reflections?.ClosingCount > 0 ? 8 : 2;
        double reach = 4 * Math.Sqrt(best) + doubt * settings.Resolution + settings.Tolerance;
        candidates.RemoveAll(candidate => !(candidate.Added <= reach * reach));
        candidates.Sort();
        CollectionsMarshal.SetCount(candidates, Math.Min(candidates.Count, CandidatesPerNode * settings.Width));
    }

    private Span<double> PositionOf(Candidate candidate) =>
        CollectionsMarshal.AsSpan(positions).Slice(candidate.At, network.Dimension);
}
