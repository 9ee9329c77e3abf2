using System.Runtime.Intrinsics;
using Espalier.Numerics;
using Espalier.Runs;

namespace Espalier.Rounded;

/// <summary>
/// Poses a loop: one link on each level, attached from the cut outwards. A link's displacements reach those beyond it
/// as a rigid twist. A pose is a number with one digit for each level, so the poses of the two halves add up.
/// </summary>
internal sealed class Linkage
{
    private const int Batches = Conformer.Batches;

    /// <summary>A distance's own variance, in σ². The excess is for the hinges, whose two copies differ.</summary>
    private const double OwnVariance = 1.5;

    private const int WorkPerLink = 20, WorkPerTerminal = 10;

    private readonly LoopLayout layout;
    private readonly WorkBudget budget;
    private readonly Link[][] links;
    private readonly long[] strides;
    private readonly int[] chosen, firstTerminals;

    /// <summary>For each level, the frame of its entry, and how each draw moves that.</summary>
    private readonly RigidFrame[] frames;
    private readonly Twist[] twists;

    private readonly Vector3D[] positions;
    private readonly WideVector[] draws;

    public Linkage(LoopLayout layout, Framework framework, WorkBudget budget)
    {
        this.layout = layout;
        this.budget = budget;
        int count = layout.Loop.Clusters.Length;
        MinVariance = OwnVariance * framework.Sigma * framework.Sigma;
        links = new Link[count][];
        strides = new long[count];
        chosen = new int[count];
        firstTerminals = new int[count + 1];
        frames = new RigidFrame[count];
        twists = new Twist[count * Batches];
        positions = new Vector3D[layout.Terminals.Length];
        draws = new WideVector[layout.Terminals.Length * Batches];
        Array.Fill(frames, RigidFrame.Identity);
        Array.Fill(chosen, -1);
        for (int level = 0; level < count; level++)
        {
            firstTerminals[level + 1] = firstTerminals[level] + layout.TerminalLevels.AsSpan().Count(level);
            links[level] = MakeLinks(level, framework);
            strides[level] = level == 0 ? 1 : strides[level - 1] * links[level - 1].Length;
        }
    }

    /// <summary>The variance of a distance between two points that are known exactly.</summary>
    public double MinVariance { get; }

    public int Levels => links.Length;

    public ReadOnlySpan<Link> LinksAt(int level) => links[level];

    /// <summary>What a link adds to the number of a pose.</summary>
    public long PoseOf(int level, int link) => strides[level] * link;

    /// <summary>The level after this one, going away from the cut. It may lie outside the loop.</summary>
    public int Outwards(int level) => level < layout.Cut ? level - 1 : level + 1;

    public Vector3D PositionOf(int terminal) => positions[terminal];

    /// <summary>The mean square of a terminal's displacement from the cut.</summary>
    public float SpreadOf(int terminal)
    {
        Vector256<float> squares = default;
        foreach (ref readonly WideVector draw in draws.AsSpan(terminal * Batches, Batches))
        {
            squares += draw.Dot(draw);
        }

        return Vector256.Sum(squares) / Conformer.DrawCount;
    }

    /// <summary>Returns the residual of a closing distance in the present pose.</summary>
    /// <param name="closing">The distance.</param>
    /// <param name="stretches">Receives by how much each draw lengthens it.</param>
    /// <param name="variance">Its variance apart from those: its own, and what sideways displacements add.</param>
    public double Measure(Bar closing, Span<Vector256<float>> stretches, out double variance)
    {
        Vector3D span = positions[closing.V] - positions[closing.U];
        double length = span.Length;
        var direction = WideVector.Of(1 / length * span);
        Vector256<float> squares = default;
        for (int batch = 0; batch < Batches; batch++)
        {
            WideVector shift = draws[closing.V * Batches + batch] - draws[closing.U * Batches + batch];
            stretches[batch] = shift.Dot(direction);
            squares += shift.Dot(shift);
        }

        double secondOrder = Vector256.Sum(squares) / (2 * Conformer.DrawCount * length);
        variance = MinVariance + secondOrder * secondOrder;
        return length - closing.Length;
    }

    /// <summary>Attaches a link to those between it and the cut.</summary>
    public void Attach(int level, int index)
    {
        Link link = links[level][index];
        ref RigidFrame frame = ref frames[level];
        ReadOnlySpan<Twist> carried = twists.AsSpan(level * Batches, Batches);
        WideVector x = WideVector.Of(frame.X), y = WideVector.Of(frame.Y), z = WideVector.Of(frame.Z);
        for (int i = 0, terminal = firstTerminals[level]; i < link.Terminals.Length; i++, terminal++)
        {
            positions[terminal] = frame.ToWorld(link.Terminals[i]);
            var position = WideVector.Of(positions[terminal]);
            for (int batch = 0; batch < Batches; batch++)
            {
                draws[terminal * Batches + batch] =
                    carried[batch].At(position) + link.Draws[i * Batches + batch].Combine(x, y, z);
            }
        }

        chosen[level] = index;
        budget.Spend(WorkPerLink + WorkPerTerminal * link.Terminals.Length);
        if (link.ExitTwists.Length == 0)
        {
            return;
        }

        int next = Outwards(level);
        chosen[next] = -1;
        frames[next] = frame.ToWorld(link.Exit);
        var origin = WideVector.Of(frame.Origin);
        for (int batch = 0; batch < Batches; batch++)
        {
            WideVector turn = link.ExitTwists[batch].Turn.Combine(x, y, z);
            WideVector shift = link.ExitTwists[batch].Shift.Combine(x, y, z) - turn.Cross(origin);
            twists[next * Batches + batch] = new Twist(carried[batch].Turn + turn, carried[batch].Shift + shift);
        }
    }

    /// <summary>Takes a whole pose, and returns by how much the χ² of its conformers is above the best.</summary>
    public double Take(long pose)
    {
        double excess = 0;
        foreach (int start in (ReadOnlySpan<int>)[layout.Cut - 1, layout.Cut])
        {
            for (int level = start; level >= 0 && level < Levels; level = Outwards(level))
            {
                int index = (int)(pose / strides[level] % links[level].Length);
                excess += links[level][index].Excess;
                if (index != chosen[level])
                {
                    Attach(level, index);
                }
            }
        }

        return excess;
    }

    /// <summary>The points of the merged cluster in a pose.</summary>
    public Vector3D[] Assemble(long pose)
    {
        Take(pose);
        int[] vertices = layout.Merged.Vertices;
        var points = new Vector3D[vertices.Length];
        Span<int> places = stackalloc int[Levels];
        for (int place = 0; place < points.Length; place++)
        {
            int level = layout.LevelOf(place);
            while (layout.Loop.Clusters[level].Vertices[places[level]] != vertices[place])
            {
                places[level]++;
            }

            points[place] = frames[level].ToWorld(links[level][chosen[level]].PointAt(places[level]));
        }

        return points;
    }

    /// <summary>The first link of the near half is never mirrored, as that would only mirror the whole.</summary>
    private Link[] MakeLinks(int level, Framework framework)
    {
        Loop loop = layout.Loop;
        ReadOnlySpan<int> before = level > 0 ? framework.Tree.HingeOf(loop.Hinges[level - 1]) : [];
        ReadOnlySpan<int> after = level < loop.Hinges.Length ? framework.Tree.HingeOf(loop.Hinges[level]) : [];
        ReadOnlySpan<int> entry = level < layout.Cut ? after : before, exit = level < layout.Cut ? before : after;
        ReadOnlySpan<int> terminals = layout.Terminals.AsSpan(firstTerminals[level]..firstTerminals[level + 1]);
        Cluster cluster = loop.Clusters[level];
        int hands = level == layout.Cut - 1 ? 1 : 2;
        var made = new Link[hands * layout.ConformerCounts[level]];
        for (int i = 0; i < made.Length; i++)
        {
            made[i] = new Link(cluster, cluster.Conformers[i / hands], i % hands == 1, entry, exit, terminals);
        }

        return made;
    }
}
