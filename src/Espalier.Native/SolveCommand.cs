using System.Diagnostics;
using Espalier.Formats;
using Espalier.Proteins;
using Espalier.Reports;

namespace Espalier.Native;

/// <summary>The commands <c>solve</c> and <c>fit</c>.</summary>
internal sealed class SolveCommand
{
    /// <summary>What a solution takes besides its coordinates: two objects, and its place in a list.</summary>
    private const int BytesOfSolution = 80;

    /// <summary>The solutions are held twice, here and by the caller, and must leave room for the search.</summary>
    private static readonly long UsualMaxBytes = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 4;

    private readonly long started = Stopwatch.GetTimestamp();
    private readonly DistanceInput input;
    private readonly PointInput? anchors;
    private readonly string? torsions;
    private readonly SolverOptions options;
    private readonly long maxBytes;
    private readonly List<Embedding> solutions = [];

    public SolveCommand(Request request, bool isFit)
    {
        input = new DistanceInput(request, isFit);
        anchors = PointInput.Of(request, "anchors", input.Options);
        torsions = request.Text("torsions");
        long? memoryLimit = isFit ? null : request.Long("memory_limit", 1, 1 << 20) << 20;
        maxBytes = memoryLimit ?? UsualMaxBytes;
        options = (isFit ? OptionsOfFit(request) : OptionsOfSearch(request)) with
        {
            Tolerance = request.Positive("tolerance"),
            TimeLimit = request.Seconds("time_limit"),
            Threads = request.Integer("threads", 1, Limits.MaxThreads),
            Seed = request.Long("seed") ?? 1,
            IsDimensionAssumed = input.IsDimensionAssumed,
        };
        options = options with { MemoryLimit = memoryLimit ?? options.MemoryLimit };
    }

    public Answer Run(IProgress<WorkProgress> progress, CancellationToken stop)
    {
        Instance instance = input.Read(stop, options.Threads);
        SolverOptions whole = options with
        {
            Hand = NaturalHand.For(instance),
            Anchors = anchors?.ReadAnchors(instance) ?? [],
            Torsions = torsions is null ? [] : TorsionFile.Read(torsions, instance, input.Options.DecimalMark),
            TimeLimit = options.TimeLimit - Stopwatch.GetElapsedTime(started),
            Progress = progress,
        };
        SolveResult result = Solver.Solve(instance, whole, Keep, stop);

        var answer = new Answer(Summary.Of(result));
        answer.Outputs["solutions"] = new Output(solutions);
        if (result.First is Embedding first)
        {
            List<Embedding> written = solutions.Count > 0 ? solutions : [first];
            answer.Outputs["coordinates"] = new Output(first);
            answer.Write = path => Write(path, instance, written);
        }

        if (result.BestAttempt is Embedding attempt)
        {
            answer.Outputs["best_attempt"] = new Output(attempt);
        }

        if (result.Fit?.StandardDeviations is IReadOnlyList<double> deviations)
        {
            answer.Outputs["standard_deviations"] = new Output(new Embedding(instance.Dimension, [.. deviations]));
        }

        return input.WithIds(answer, instance);
    }

    private static SolverOptions OptionsOfSearch(Request request)
    {
        bool wantsAll = request.Flag("all") ?? false, countsOnly = request.Flag("count") ?? false;
        long? limit = request.Long("limit", min: 1);
        int? sample = request.Integer("sample", 1, 100_000_000);
        if (((bool[])[wantsAll, countsOnly, limit is not null, sample is not null]).Count(true) > 1)
        {
            throw new ArgumentException("give only one of all, limit, count and sample");
        }

        return new SolverOptions
        {
            Limit = wantsAll || countsOnly ? null : limit ?? sample ?? 1,
            CountOnly = countsOnly,
            Sample = sample,
            Method = request.Choice("method", ("auto", SolverMethod.Auto), ("bp", SolverMethod.BranchAndPrune)),
            MinRmsd = request.Number("min_rmsd", 0, 1e300),
            Resolution = request.Positive("resolution"),
            IsForReport = true,
        };
    }

    private static SolverOptions OptionsOfFit(Request request) => new()
    {
        BestFit = true,
        KeepsOutliers = request.Flag("keep_outliers") ?? false,
        WantsUncertainty = request.Flag("uncertainty") ?? false,
        Bounds = request.Array("bounds") is NativeArray bounds ? BoundsOf(bounds) : [],
    };

    private static AxisBound[] BoundsOf(NativeArray rows) => rows.Columns == 3
        ? [.. rows.Values.ToArray().Chunk(3).Select(row => new AxisBound((int)row[0], row[1], row[2]))]
        : throw new ArgumentException("bounds are rows of axis, least, greatest");

    private static string? Write(string path, Instance instance, List<Embedding> solutions)
    {
        using var writer = SolutionWriter.Create(path, instance);
        solutions.ForEach(writer.Write);
        writer.Commit();
        return writer.Warning;
    }

    private void Keep(Embedding solution)
    {
        if (solutions.Count * (BytesOfSolution + (long)sizeof(double) * solution.Coordinates.Length) > maxBytes)
        {
            throw new InsufficientMemoryException(
                $"{solutions.Count:N0} solutions fill {maxBytes >> 20:N0} MB; set a limit, or sample or count them");
        }

        solutions.Add(solution);
    }
}
