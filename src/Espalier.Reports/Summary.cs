using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using Espalier.Formats;
using Espalier.Proteins;
using Espalier.Reports.Pages;
using Espalier.Reports.Summaries;
using Espalier.Theory;

namespace Espalier.Reports;

/// <summary>A result as the command tells it: in words, as JSON, and as a page to look at.</summary>
public sealed class Summary
{
    private readonly ISummary content;
    private readonly Func<ReportOptions, CancellationToken, Page> makePage;

    private Summary(ISummary content, Func<ReportOptions, CancellationToken, Page> makePage)
    {
        this.content = content;
        this.makePage = makePage;
    }

    /// <summary>
    /// The verdict that the command's exit code gives. A check that fails is infeasible, and an analysis is solved.
    /// </summary>
    public SolveStatus Status => content.Status;

    /// <summary>The warnings of reading the input, and then those of the work.</summary>
    public IReadOnlyList<string> Warnings => content.Warnings;

    /// <summary>The summary of a search or a best fit. See <see cref="SolverOptions.IsForReport"/> too.</summary>
    public static Summary Of(SolveResult result)
    {
        ArgumentNullException.ThrowIfNull(result);
        var summary = new SolveSummary(result);
        return new Summary(
            summary, (options, stop) => new SolvePage(summary, Misfit.Of(summary, options, stop)).Build());
    }

    /// <summary>The summary of one analysis, or a table of several. Only one has a report.</summary>
    public static Summary Of(params IReadOnlyList<Analysis> analyses)
    {
        ArgumentNullException.ThrowIfNull(analyses);
        ArgumentOutOfRangeException.ThrowIfZero(analyses.Count, nameof(analyses));
        List<AnalysisSummary> all = [.. analyses.Select(analysis => new AnalysisSummary(analysis))];
        return all is [AnalysisSummary only]
            ? new Summary(only, (_, _) => DistancePages.OfAnalysis(only))
            : new Summary(new AnalysisTable(all), (_, _) => throw new NotSupportedException("A report shows one."));
    }

    /// <summary>The summary of coordinates that were held against distances.</summary>
    /// <param name="check">The check.</param>
    /// <param name="listed">The most violations to list.</param>
    public static Summary Of(CoordinateCheck check, int listed = 10)
    {
        ArgumentNullException.ThrowIfNull(check);
        ArgumentOutOfRangeException.ThrowIfNegative(listed);
        var summary = new VerifySummary(check, listed);
        return new Summary(summary, (options, _) => DistancePages.OfCheck(summary, options.Anchors));
    }

    /// <summary>The summary of models that were held against NMR restraints.</summary>
    public static Summary Of(Ensemble ensemble)
    {
        ArgumentNullException.ThrowIfNull(ensemble);
        return new Summary(new EnsembleSummary(ensemble), (_, _) => new EnsemblePage(ensemble).OfCheck());
    }

    /// <summary>The summary of a fold, however it ended.</summary>
    public static Summary Of(FoldResult result)
    {
        ArgumentNullException.ThrowIfNull(result);
        return new Summary(new FoldSummary(result), (_, _) => EnsemblePage.Of(result));
    }

    /// <summary>The lines that the command prints. Control characters from the input are spelled out.</summary>
    public override string ToString() =>
        InOneCulture(() => string.Join('\n', content.Lines().Select(Wording.Printable)));

    /// <summary>The object that <c>--json</c> prints, on one line.</summary>
    public string ToJson() => InOneCulture(() =>
    {
        var bytes = new ArrayBufferWriter<byte>();
        var format = new JsonWriterOptions { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };
        using (var json = new Utf8JsonWriter(bytes, format))
        {
            json.WriteStartObject();
            content.WriteJson(json);
            json.WriteEndObject();
        }

        return Encoding.UTF8.GetString(bytes.WrittenSpan);
    });

    /// <summary>The report: one self-contained HTML page.</summary>
    /// <param name="options">Null for the defaults.</param>
    /// <param name="cancellation">Stops the best fit that is drawn in place of a solution. The page says so.</param>
    /// <exception cref="NotSupportedException">This is the table of several analyses.</exception>
    public string ToHtml(ReportOptions? options = null, CancellationToken cancellation = default) => InOneCulture(() =>
    {
        Page page = makePage(options ?? new ReportOptions(), cancellation);
        return (page with { Subject = options?.Title ?? page.Subject }).Render(Assets.Viewer).Markup;
    });

    /// <summary>The summary of a search that was stopped while its input was read.</summary>
    internal static Summary Of(UnreadSummary unread) => new(unread, (_, _) => DistancePages.OfUnread(unread));

    /// <summary>A decimal comma would break the numbers in a drawing.</summary>
    private static string InOneCulture(Func<string> write)
    {
        CultureInfo culture = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        try
        {
            return write();
        }
        finally
        {
            CultureInfo.CurrentCulture = culture;
        }
    }
}
