using Espalier.Runs;

namespace Espalier;

/// <summary>All that one run, or the shards of a job together, came to. A <see cref="SolveResult"/> shows it.</summary>
/// <param name="Instance">The distances.</param>
/// <param name="Asked">The options, as the caller gave them.</param>
/// <param name="Report">The facts behind the verdict.</param>
internal sealed record SolveOutcome(Instance Instance, SolverOptions Asked, SearchReport Report)
{
    public Embedding? First { get; init; }

    /// <inheritdoc cref="SolutionSink.Kept"/>
    public IReadOnlyList<Embedding> Kept { get; init; } = [];

    public Residuals Residuals { get; init; }

    public double Tolerance { get; init; }

    public bool IsToleranceRelaxed { get; init; }

    public bool HasPreferredHand { get; init; }

    public IReadOnlyList<string> Warnings { get; init; } = [];

    public TimeSpan Elapsed { get; init; }

    public static SolveOutcome Of(SearchContext context, SolverOptions asked, SearchReport report)
    {
        SolutionSink sink = context.Sink;
        double strict = context.Tolerances.Strict, held = report.Tolerance ?? context.Tolerances.Relaxed;
        bool meetsStrict = sink.First is not null && Math.Max(sink.Residuals.MaxError, report.MaxError) <= strict;
        bool isRelaxed = report.Fit is null && held > strict && !meetsStrict;
        return new SolveOutcome(context.Measured, asked, report with { Solutions = sink.Count })
        {
            First = sink.First,
            Kept = sink.Kept,
            Residuals = sink.Residuals,
            Tolerance = isRelaxed ? held : Math.Min(held, strict),
            IsToleranceRelaxed = isRelaxed,
            HasPreferredHand = sink.HasPreferredHand,
        };
    }
}
