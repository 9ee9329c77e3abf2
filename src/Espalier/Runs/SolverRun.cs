using System.Numerics;
using Espalier.Exact.Polishing;
using Espalier.Theory;
using Espalier.Verification;

namespace Espalier.Runs;

/// <summary>An exact search is broken off, because it cannot be expected to end well.</summary>
internal sealed class GaveUpException : Exception;

/// <summary>The state of one call of the solver, which its methods share.</summary>
internal sealed class SolverRun
{
    /// <summary>After this many dead ends and no solution, it is time to ask whether there can be one.</summary>
    private const long Patience = 5000;

    private const int CoordinatesPerBatch = 1 << 15;

    /// <summary>More solutions than this cannot be listed: at a million a second they take twelve days.</summary>
    private const long Listable = 1L << 40;

    private bool hasLookedForContradiction;

    public SolverRun(
        Instance instance, SolverOptions options, Action<Embedding>? onSolution, CancellationToken cancellation)
    {
        Options = options;
        Watch = new Watch(options.TimeLimit, options.Progress, cancellation);
        Tolerances = Tolerances.Of(instance, options.Tolerance);
        Frame = options.Anchors.Count > 0 ? new AnchorFrame(instance, options.Anchors) : null;
        Instance = Given = Frame?.AddAnchorDistances(instance) ?? instance;
        Sink = new SolutionSink(instance, options, Frame, Watch, onSolution) { Tolerance = Tolerances.Strict };
    }

    /// <summary>The user's instance, in the user's order, with the distances between anchors.</summary>
    public Instance Given { get; }

    /// <summary>The same in the order that the search uses.</summary>
    public Instance Instance { get; private set; }

    public SolverOptions Options { get; }

    public Tolerances Tolerances { get; }

    public Watch Watch { get; }

    public AnchorFrame? Frame { get; }

    public SolutionSink Sink { get; }

    public Evidence Evidence { get; } = new();

    public List<string> Warnings { get; } = [];

    public VertexOrder Order { get; set; }

    /// <summary>The instance as a chain, once its order has proved to be a DMDGP one.</summary>
    public Chain? Chain { get; set; }

    /// <summary>Why the order is not a DMDGP one, if it is not.</summary>
    public string? OrderDefect { get; set; }

    /// <summary>Distances that cannot all hold, in words, once some are found.</summary>
    public string? Contradiction { get; private set; }

    public long[]? NodesPerLevel { get; set; }

    /// <summary>The coordinates that have come nearest to a solution without being one.</summary>
    public Embedding? BestAttempt { get; set; }

    public FitReport? Fit { get; set; }

    public int Threads => Options.Threads ?? Environment.ProcessorCount;

    /// <summary>How many solutions a thread hands over at a time.</summary>
    public int BatchSize => Math.Max(1, CoordinatesPerBatch / (Instance.VertexCount * Instance.Dimension));

    /// <summary>
    /// Two positions closer than this are one. A loose tolerance must not flatten real torsions when only one solution
    /// is wanted, as that costs accuracy and saves nothing.
    /// </summary>
    public double Resolution => Options.WantsOne ? Math.Min(Tolerances.Strict, Tolerances.Exact) : Tolerances.Strict;

    /// <summary>
    /// Whether the data may be too inexact for an exact search, judging by their digits and the tolerance.
    /// </summary>
    public bool MayBeInexact => Given.Rounding > 1e-6 * Tolerances.Exact || Tolerances.Strict > 10 * Tolerances.Exact;

    /// <summary>Goes on in another order, or in the user's own for null.</summary>
    public void Reorder(int[]? order)
    {
        Instance = order is null ? Given : Given.Reordered(order);
        Sink.Order = order;
    }

    public void Warn(string warning)
    {
        Warnings.Add(warning);
        Options.OnWarning?.Invoke(warning);
    }

    /// <summary>Warns at once if this many solutions are about to be visited and that can never finish.</summary>
    public void Foresee(BigInteger count)
    {
        if (count > Listable && Options.TimeLimit is null)
        {
            Warn(
                $"there are about 2^{BigInteger.Log2(count)} solutions to go through, which cannot finish; "
                    + "set a limit, or sample them");
        }
    }

    /// <summary>
    /// Warns at once if a search is about to try 2^<paramref name="log2"/> choices, more than it can.
    /// </summary>
    public void ForeseeSearch(int log2, int mostThatFinish)
    {
        if (log2 > mostThatFinish && Options.TimeLimit is null)
        {
            Warn($"the search may have to try 2^{log2} choices at once, which is unlikely to finish; set a time limit");
        }
    }

    /// <summary>
    /// Polishes what a search has found if that is worth it, and returns whether it meets the tolerance.
    /// </summary>
    public bool TryPolish(double[] points)
    {
        double error = Error();
        if (error > Tolerances.Polished && Chain?.Slack.LoosestJoints() is [_, ..] hinges)
        {
            double[] before = [.. points];
            HingePolisher.Polish(Instance, hinges, points);
            if (Error() is var polished && polished < error)
            {
                error = polished;
            }
            else
            {
                before.CopyTo(points, 0);
            }
        }

        if (error > Tolerances.Polished && double.IsFinite(error))
        {
            Polisher.Polish(Instance, points, [], Tolerances.Polished, Tolerances.Strict, Watch);
            error = Error();
        }

        if (error > Tolerances.Strict)
        {
            Evidence.HasDoubt = true;
            Watch.ThrowIfStopped();
            if (Sink.Count.IsZero && MayBeInexact)
            {
                throw new GaveUpException();
            }
        }

        return error <= Tolerances.Strict;

        double Error() => Verifier.Check(Instance, Embedding.Adopt(Instance.Dimension, points)).MaxError;
    }

    /// <summary>
    /// Ends a search that keeps failing, if there is a contradiction or the data are probably inexact.
    /// </summary>
    public void CheckPatience(Evidence evidence)
    {
        if (evidence.DeadEnds > Patience && Sink.First is null)
        {
            bool isHopeless = MayBeInexact && evidence.HasDoubt && Options.Method == SolverMethod.Auto;
            if (LookForContradiction(evidence.Deepest?.Edge.V) || isHopeless)
            {
                throw new GaveUpException();
            }
        }
    }

    /// <summary>Looks once, and returns whether there is a <see cref="Contradiction"/>.</summary>
    public bool LookForContradiction(int? suspect)
    {
        if (!hasLookedForContradiction)
        {
            hasLookedForContradiction = true;
            Contradiction = new Contradictions(Instance, Tolerances.Relaxed).Find(suspect);
        }

        return Contradiction is not null;
    }
}
