using Espalier.Numerics;

namespace Espalier.Proteins;

/// <summary>
/// The hand of a trace of CA atoms, from the torsions of four in a row. In a helix or a turn, where the trace bends
/// sharply, these are about +50°. In strands and coils, where it is straighter, their twist makes them −170° to −90°.
/// </summary>
internal sealed class TraceHand
{
    /// <summary>The distance between consecutive CA atoms, in Å, and the share by which it may be off.</summary>
    private const double Step = 3.8, StepTolerance = 0.15;

    /// <summary>That of 105°, which parts the angles at a CA of helices, near 90°, from those of strands.</summary>
    private const double SharpCosine = -0.26;

    /// <summary>A hand needs these log odds, and a sum so many standard deviations from that of random signs.</summary>
    private const double MinLogOdds = 6, MinDeviations = 2;

    /// <summary>It also needs this share of all the evidence, or the trace is not like a protein's.</summary>
    private const double MinAgreement = 0.25;

    private const int MaxAtoms = 2000, MaxVerticesScanned = 20 * MaxAtoms;

    private readonly int[] trace;
    private readonly IReadOnlyList<VertexLabel> labels;

    private TraceHand(int[] trace, IReadOnlyList<VertexLabel> labels)
    {
        this.trace = trace;
        this.labels = labels;
    }

    // The log odds of a torsion against its negative, at 0°, 30°, … 180°, rounded towards 0 from counts in 30 proteins.
    // They are the same from either end, so it does not matter which way the chain is numbered.
    private static ReadOnlySpan<double> BothSharp => [0, 2.5, 3, 1, 0, 0, 0];

    private static ReadOnlySpan<double> OneSharp => [0, 1, 1, 0, 0, 0, 0];

    private static ReadOnlySpan<double> NoneSharp => [0, 0, -1, -2, -2, -2, 0];

    /// <summary>Null unless there is a trace. A list of contacts between CB atoms has a CA only for glycine.</summary>
    public static TraceHand? Of(IReadOnlyList<VertexLabel> labels)
    {
        List<int> trace = [];
        int betas = 0;
        for (int v = 0; v < Math.Min(labels.Count, MaxVerticesScanned) && trace.Count < MaxAtoms; v++)
        {
            if (labels[v].Name == "CA")
            {
                trace.Add(v);
            }
            else if (labels[v].Name == "CB")
            {
                betas++;
            }
        }

        bool isTrace = trace.Count >= Math.Max(4, betas - 1) && trace.Exists(v => labels[v].GroupName != "GLY");
        return isTrace ? new TraceHand(InChainOrder(trace, labels), labels) : null;
    }

    /// <summary>+1 for the natural hand, −1 for its mirror image, and 0 if the evidence is too weak.</summary>
    public int Vote(Embedding x)
    {
        Vector3D[] points = Array.ConvertAll(trace, v => new Vector3D(x[v][0], x[v][1], x[v][2]));
        bool[] isLinked = FindLinks(x);
        double sum = 0, total = 0, squares = 0;
        for (int i = 0; i + 3 < points.Length; i++)
        {
            if (isLinked[i] && isLinked[i + 1] && isLinked[i + 2])
            {
                // Where D- and L-amino acids alternate, a torsion has no preferred sign.
                double odds = LogOdds(points.AsSpan(i, 4)) * (HandOf(i + 1) + HandOf(i + 2)) / 2;
                sum += odds;
                total += Math.Abs(odds);
                squares += odds * odds;
            }
        }

        double needed = Math.Max(MinLogOdds, Math.Max(MinDeviations * Math.Sqrt(squares), MinAgreement * total));
        return Math.Abs(sum) >= needed ? Math.Sign(sum) : 0;
    }

    /// <summary>By residue number if each has its own. Chains that share numbers keep their order.</summary>
    private static int[] InChainOrder(List<int> trace, IReadOnlyList<VertexLabel> labels)
    {
        int[] numbers = [.. trace.Select(v => int.TryParse(labels[v].GroupId, null, out int number) ? number : 0)];
        int[] ordered = [.. trace];
        if (numbers.Distinct().Count() == numbers.Length)
        {
            Array.Sort(numbers, ordered);
        }

        return ordered;
    }

    private static double LogOdds(ReadOnlySpan<Vector3D> four)
    {
        ReadOnlySpan<double> odds = (IsSharp(four[..3]), IsSharp(four[1..])) switch
        {
            (true, true) => BothSharp,
            (false, false) => NoneSharp,
            _ => OneSharp,
        };
        double torsion = new Dihedral(four[0], four[1], four[2], four[3]).Angle;
        double place = Math.Abs(torsion) / Math.PI * (odds.Length - 1);
        int below = Math.Min((int)place, odds.Length - 2);
        return double.CopySign(1, torsion) * double.Lerp(odds[below], odds[below + 1], place - below);
    }

    private static bool IsSharp(ReadOnlySpan<Vector3D> three)
    {
        Vector3D back = three[0] - three[1], on = three[2] - three[1];
        return back.Dot(on) > SharpCosine * Math.Sqrt(back.Dot(back) * on.Dot(on));
    }

    /// <summary>
    /// Whether each atom is one residue from the next, in ångströms times any power of ten. That leaves out gaps, the
    /// ends of chains and cis peptides, with no need of residue numbers.
    /// </summary>
    private bool[] FindLinks(Embedding x)
    {
        double[] steps = [.. trace.Zip(trace.Skip(1), x.Distance)];
        double median = steps.Order().ElementAt(steps.Length / 2);
        double expected = Step * Math.Pow(10, Math.Round(Math.Log10(median / Step)));
        return Array.ConvertAll(steps, step => Math.Abs(step - expected) < StepTolerance * expected);
    }

    private int HandOf(int place) => NaturalHand.OfResidue(labels[trace[place]].GroupName);
}
