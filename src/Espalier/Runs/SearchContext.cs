using System.Numerics;
using Espalier.Rigidity;
using Espalier.Verification;

namespace Espalier.Runs;

/// <summary>
/// What every search of one run is given. It is read-only: a search that needs another order, tolerance or token makes
/// a copy, and says what it found in a <see cref="SearchReport"/>.
/// </summary>
internal sealed record SearchContext
{
    private const int CoordinatesPerBatch = 1 << 15;

    /// <summary>More solutions than this cannot be listed: at a million a second they take twelve days.</summary>
    private const long MaxListable = 1L << 40;

    public SearchContext(Instance instance, SolverOptions options, Action<Embedding>? onSolution)
    {
        // A run that is made from these options, such as a fit, has no part in the checkpoint.
        Options = options.Checkpoint is null ? options : options with { Checkpoint = null };
        Checkpoint = options.Checkpoint;
        Tolerances = Tolerances.Of(instance, options.Tolerance);
        Frame = options.Anchors.Count > 0 ? new AnchorFrame(instance, options.Anchors) : null;
        Measured = instance;
        Instance = Frame?.AddAnchorDistances(instance) ?? instance;
        Arranger = new Arranger(Instance);
        Sink = new SolutionSink(options, Frame, onSolution) { Checkpoint = Checkpoint };
        Contradictions = new Contradictions(Instance, options.Anchors, Tolerances.Relaxed);
        WantsAnyOne = options is { Limit: 1, CountOnly: false, Sample: null };
        MayBeInexact = instance.Rounding > 1e-6 * Tolerances.Exact || Tolerances.Strict > 10 * Tolerances.Exact;
        IsInHaste = WantsAnyOne && MayBeInexact && options.Method == SolverMethod.Auto;

        // A loose tolerance must not flatten real torsions of a single solution: that costs accuracy and saves nothing.
        Resolution = WantsAnyOne ? Math.Min(Tolerances.Strict, Tolerances.Exact) : Tolerances.Strict;
    }

    /// <summary>The user's instance, against which solutions are verified.</summary>
    public Instance Measured { get; }

    /// <summary>That instance with the distances between anchors, in the order that the search uses.</summary>
    public Instance Instance { get; private init; }

    /// <summary>Finds other orders for the instance as it was before any.</summary>
    public Arranger Arranger { get; }

    public SolverOptions Options { get; init; }

    public Tolerances Tolerances { get; init; }

    public AnchorFrame? Frame { get; }

    public SolutionSink Sink { get; init; }

    public Checkpoint? Checkpoint { get; init; }

    public Contradictions Contradictions { get; }

    /// <summary>The token of the run's <see cref="Deadline"/>.</summary>
    public CancellationToken Stop { get; init; }

    /// <summary>Whether any one solution will do, so that solutions need not be told apart.</summary>
    public bool WantsAnyOne { get; }

    /// <summary>Whether the data may be too inexact for an exact search, by their digits and the tolerance.</summary>
    public bool MayBeInexact { get; }

    /// <summary>
    /// Whether an exact search should spend little on doubts, as the heuristic is likely to be faster.
    /// </summary>
    public bool IsInHaste { get; init; }

    /// <summary>Whether another exact search is waiting, so that this one should soon give up.</summary>
    public bool HasFallback { get; init; }

    /// <summary>Two positions of a vertex that are closer than this are one.</summary>
    public double Resolution { get; }

    public int Threads => Options.Threads ?? Environment.ProcessorCount;

    /// <summary>How many solutions a thread hands over at a time.</summary>
    public int BatchSize => Math.Max(1, CoordinatesPerBatch / (Instance.VertexCount * Instance.Dimension));

    public bool IsReordered => Order is not null;

    /// <summary>The user's vertex at each place of the search's order, if that is not the user's.</summary>
    private int[]? Order { get; init; }

    public SearchContext Reordered(int[] order) => this with { Instance = Instance.Reordered(order), Order = order };

    public SearchContext Arranged(Arrangement arrangement) =>
        this with { Instance = arrangement.Instance, Order = arrangement.Order };

    public int UsersVertexAt(int place) => Order?[place] ?? place;

    public void Warn(string warning) => Options.OnWarning?.Invoke(warning);

    public void ReportProgress(string stage, double? fraction = null) =>
        Options.Progress?.Report(new WorkProgress(stage, fraction));

    /// <summary>Warns at once if this many solutions are about to be visited and that can never finish.</summary>
    public void ForeseeListing(BigInteger count)
    {
        if (count > MaxListable && Options.TimeLimit is null)
        {
            Warn($"there are about 2^{BigInteger.Log2(count)} solutions to go through, which cannot finish; "
                + "set a limit, or sample them");
        }
    }

    /// <summary>Warns at once if a search is about to try more choices than it can.</summary>
    public void ForeseeSearch(int log2Choices, int maxLog2Choices)
    {
        if (log2Choices > maxLog2Choices && Options.TimeLimit is null)
        {
            Warn($"the search may have to try 2^{log2Choices} choices at once, which is unlikely to finish; "
                + "set a time limit");
        }
    }

    /// <summary>Coordinates from a search, in the user's order and on the anchors. Anchors change the array.</summary>
    public double[] InUsersFrame(double[] points)
    {
        if (Order is not null)
        {
            int k = Instance.Dimension;
            double[] searched = points;
            points = new double[searched.Length];
            for (int place = 0; place < Order.Length; place++)
            {
                searched.AsSpan(place * k, k).CopyTo(points.AsSpan(Order[place] * k));
            }
        }

        if (Frame is not null && Array.TrueForAll(points, double.IsFinite))
        {
            Frame.AlignToAnchors(points);
        }

        return points;
    }

    /// <summary>The solution, or null if coordinates in the user's frame are none. Takes over the array.</summary>
    public VerifiedSolution? Verify(double[] points, double tolerance) =>
        VerifiedSolution.Of(Measured, Options.Torsions, Embedding.Adopt(Measured.Dimension, points), tolerance);
}
