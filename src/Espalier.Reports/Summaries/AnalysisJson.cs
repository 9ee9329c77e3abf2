using System.Numerics;
using System.Text.Json;
using Espalier.Theory;

namespace Espalier.Reports.Summaries;

/// <summary>What <c>analyze</c> has found, as JSON.</summary>
internal static class AnalysisJson
{
    public static void Write(Utf8JsonWriter json, AnalysisSummary summary)
    {
        json.WriteString("file", summary.Path);
        json.WriteString("message", summary.Verdict);
        json.WriteSize(summary.Instance);
        ReadingSummary.Write(json, summary.Reading);
        json.WriteString("order", SolveSummary.NameOf(summary.Analysis.Order));
        json.WriteString("order_defect", summary.Analysis.OrderDefect);
        json.WriteString("shortage", summary.Analysis.Shortage);
        if (summary.Analysis.Log2Solutions is int log2Solutions)
        {
            json.WriteString("assumption", summary.Assumption);
            json.WriteNumber("log2_solutions", log2Solutions);
            WriteHardestStep(json, summary.Instance, summary.Analysis.HardestStep);
        }

        if (summary.Analysis.Tree is TreeShape tree)
        {
            WriteTree(json, summary.Instance, tree);
            WriteCases(json, summary.Instance, tree.Cases);
            WriteAdvice(json, summary.Instance, tree);
        }
    }

    private static void WriteTree(Utf8JsonWriter json, Instance instance, TreeShape tree)
    {
        json.WriteIds("symmetry_vertices", instance, tree.SymmetryVertices);
        json.WriteArray("log2_widths", tree.Log2Widths, json.WriteNumberValue);
        json.WriteNumber("log2_max_width", tree.Log2MaxWidth);
        json.WriteNumber("log2_nodes", BigInteger.Log(tree.Nodes, 2));
        json.WriteString("nodes", tree.Nodes.GetBitLength() <= 10_000 ? tree.Nodes.ToString(null, null) : null);
        json.WriteObjects("widest_stretches", tree.FindWidestStretches(), stretch =>
        {
            json.WritePair(instance, stretch.First, stretch.Last);
            json.WriteNumber("log2_width", stretch.Log2Width);
        });
    }

    private static void WriteCases(Utf8JsonWriter json, Instance instance, PolynomialCases cases)
    {
        PolynomialCase[] all = PolynomialCase.AllOf(instance, cases);
        Array.ForEach(all, polynomial => json.WriteNumber($"v0_{polynomial.Key}", polynomial.V0));
        json.WriteNumber("longest_covered_run", cases.LongestCoveredRun);
        json.WriteStrings("cases", all.Where(one => one.Applies).Select(one => one.Key));
    }

    private static void WriteHardestStep(Utf8JsonWriter json, Instance instance, HardestStep? step)
    {
        json.WriteStartObject("hardest_step");
        json.WriteNumber("size", step?.Size ?? 0);
        if (step?.Edge is Edge edge)
        {
            json.WritePair(instance, edge.U, edge.V);
        }

        json.WriteNumberOrNull("estimated_seconds", step?.Seconds ?? 0);
        json.WriteEndObject();
    }

    private static void WriteAdvice(Utf8JsonWriter json, Instance instance, TreeShape tree)
    {
        json.WriteObjects("suggested_pairs", tree.SuggestPairs(), pair =>
        {
            json.WritePair(instance, pair.U, pair.V);
            json.WriteNumber("log2_solutions", tree.SymmetryVertices.Count - pair.Covered);
        });
    }
}
