using System.Text.Json;
using Espalier.Theory;
using static Espalier.Reports.Summaries.InstanceWording;

namespace Espalier.Reports.Summaries;

/// <summary>The analyses of several files, one to a row, with the count that the paper's last section gives.</summary>
internal sealed class AnalysisTable(List<AnalysisSummary> summaries) : ISummary
{
    private static readonly string[] Header =
        ["file", "vertices", "distances", "order", "solutions", "width", "nodes", "step", "4.7", "4.8", "4.8c", "4.9"];

    public SolveStatus Status => SolveStatus.Solved;

    public IReadOnlyList<string> Warnings => [.. summaries.SelectMany(summary => summary.Warnings)];

    public void WriteJson(Utf8JsonWriter json) =>
        json.WriteObjects("files", summaries, summary => summary.WriteJson(json));

    public IEnumerable<string> Lines()
    {
        List<string[]> rows = [Header, .. summaries.Select(CellsOf)];
        int[] widths = [.. Header.Select((_, column) => rows.Max(row => row[column].Length))];
        foreach (string[] row in rows)
        {
            yield return string.Join(
                "  ", row.Select((cell, i) => i == 0 ? cell.PadRight(widths[i]) : cell.PadLeft(widths[i])));
        }

        List<PolynomialCase[]> cases = [.. summaries.Select(CasesOf).Where(found => found.Length > 0)];
        int constant = cases.Count(found => found[0].Applies);
        int preceded = cases.Count(found => !found[0].Applies && found[1].Applies);
        yield return "";
        yield return "step: the hardest step's reflections. 4.7 to 4.9: each case's v0; 4.8c is 4.8 corrected.";
        yield return $"Of {Wording.Count(cases.Count, "DMDGP order")}, Prop. 4.7 applies to {constant}, "
            + $"and the hypothesis of Prop. 4.8 to {preceded} more.";
        yield return (summaries.Find(summary => summary.Instance.HasIntervals) is AnalysisSummary inexact
            ? $"{inexact.Path}: {inexact.Assumption}"
            : summaries[0].Assumption);
    }

    private static PolynomialCase[] CasesOf(AnalysisSummary summary) =>
        summary.Analysis.Tree is TreeShape tree ? PolynomialCase.AllOf(summary.Instance, tree.Cases) : [];

    private static string[] CellsOf(AnalysisSummary summary)
    {
        Analysis analysis = summary.Analysis;
        PolynomialCase[] cases = CasesOf(summary);
        string?[] cells =
        [
            Wording.Printable(summary.Path),
            $"{summary.Instance.VertexCount:N0}",
            $"{summary.Instance.Edges.Length:N0}",
            SolveSummary.NameOf(analysis.Order),
            analysis.Log2Solutions is int log2Solutions ? PowerOfTwo(log2Solutions) : null,
            analysis.Tree is null ? null : PowerOfTwo(analysis.Tree.Log2MaxWidth),
            analysis.Tree is null ? null : Large(analysis.Tree.Nodes),
            analysis.Log2Solutions is null ? null : $"{analysis.HardestStep?.Size ?? 0}",
            .. cases.Select(polynomial => $"{polynomial.V0}"),
        ];
        return [.. Header.Select((_, column) => cells.ElementAtOrDefault(column) ?? "-")];
    }
}
