using System.Text.Json;
using Espalier.Formats.Distances;
using Espalier.Theory;
using static Espalier.Reports.Summaries.InstanceWording;

namespace Espalier.Reports.Summaries;

/// <summary>What <c>analyze</c> has found in one file, in plain words.</summary>
internal sealed class AnalysisSummary(Instance instance) : ISummary
{
    private const int ProfileColumns = 60;
    private const string Bars = "▁▂▃▄▅▆▇█";

    /// <summary>Fewer reflections than this take no time worth telling.</summary>
    private const int NoticeableStep = 30;

    private readonly Lazy<Analysis> analysis = new(() => Analysis.Of(instance));

    public AnalysisSummary(Analysis known)
        : this(known.Instance) => analysis = new(known);

    public SolveStatus Status => SolveStatus.Solved;

    public IReadOnlyList<string> Warnings => Reading?.Warnings ?? [];

    public string Path => NameOf(instance);

    public Instance Instance => instance;

    public Reading? Reading => Reading.Of(instance);

    public Analysis Analysis => analysis.Value;

    public string Assumption => "These figures assume a generic YES instance"
        + (instance.HasIntervals ? " with exact distances; this one has intervals, which allow more solutions." : ".");

    public string Verdict => Analysis switch
    {
        { Tree: TreeShape tree } => "The order is a DMDGP one, "
            + $"with {Large(tree.Solutions)} {(tree.Solutions.IsOne ? "solution" : "solutions")} "
            + $"and a tree at most {PowerOfTwo(tree.Log2MaxWidth)} wide.",
        { Order: VertexOrder.Ddgp } =>
            $"The order is not a DMDGP one, but each vertex has {instance.Dimension} earlier neighbours.",
        { Order: VertexOrder.Reordered } => "The given order is not discretizable, but another is, and solve finds it.",
        _ => "No discretizable order was found.",
    };

    /// <summary>The findings, each under a heading of a word or two.</summary>
    public IEnumerable<(string Topic, string Text)> Findings() =>
        Analysis.Tree is TreeShape tree ? FindingsOn(tree) : FindingsOnOrder();

    public IEnumerable<string> Lines()
    {
        yield return $"{SolveSummary.NameOf(Analysis.Order)}: {Verdict}";
        yield return $"  {instance}";
        if (Reading is not null)
        {
            yield return $"  {ReadingSummary.Sentence(Reading)}";
        }

        foreach ((string topic, string text) in Findings())
        {
            yield return $"  {topic,-19}{text}";
        }

        if (Analysis.Tree is TreeShape tree)
        {
            yield return $"  {"width by level",-19}{Profile(tree)}";
        }

        if (Analysis.Log2Solutions is not null)
        {
            yield return $"  {Assumption}";
        }
    }

    public void WriteJson(Utf8JsonWriter json) => AnalysisJson.Write(json, this);

    /// <summary>Each column shows the widest of its levels, on a scale of log₂ from 0 to the greatest.</summary>
    private static string Profile(TreeShape tree) => string.Concat(tree.Log2Widths
        .Chunk((tree.Log2Widths.Count + ProfileColumns - 1) / ProfileColumns)
        .Select(levels =>
            Bars[(int)Math.Ceiling((Bars.Length - 1.0) * levels.Max() / Math.Max(tree.Log2MaxWidth, 1))]));

    private static string Cost(HardestStep step) =>
        step.Size < NoticeableStep ? "which takes no time to speak of"
        : step.Size > 100 ? "which is out of reach"
        : $"which takes about {Wording.Duration(step.Seconds)} on two cores";

    private IEnumerable<(string, string)> FindingsOnOrder()
    {
        yield return ("not DMDGP", Analysis.OrderDefect!);
        if (Analysis.Shortage is string shortage)
        {
            yield return ("too few distances", shortage);
        }

        yield return ("solutions", Analysis.Log2Solutions is int clusters
            ? $"{PowerOfTwo(clusters)}, from {Wording.Count(clusters, "rigid cluster")}"
            : "not predicted, as the vertices do not fall into rigid clusters with hinges between them");
        if (Analysis.HardestStep is HardestStep step)
        {
            yield return ("hardest step", Describe(step));
        }
    }

    private IEnumerable<(string, string)> FindingsOn(TreeShape tree)
    {
        yield return ("symmetry vertices", tree.Solutions.IsOne ? "none" : instance.Describe(tree.SymmetryVertices));
        yield return ("nodes", $"{Large(tree.Nodes)} in the whole Branch-and-Prune tree");
        yield return ("widest", string.Join("; ", tree.FindWidestStretches().Select(Describe)));
        foreach (PolynomialCase polynomial in PolynomialCase.AllOf(instance, tree.Cases))
        {
            yield return (polynomial.Name, polynomial.Finding);
        }

        if (Analysis.HardestStep is HardestStep step)
        {
            yield return ("hardest step", Describe(step));
        }

        foreach (SuggestedPair pair in tree.SuggestPairs())
        {
            int left = tree.SymmetryVertices.Count - pair.Covered;
            yield return (
                "worth measuring", $"{instance.Describe([pair.U, pair.V])}, to leave {PowerOfTwo(left)} solutions");
        }
    }

    private string Describe(HardestStep step) => $"{Wording.Count(step.Size, "reflection")} at once, "
        + $"for the distance between {instance.Describe([step.Edge.U, step.Edge.V])}, {Cost(step)}";

    private string Describe(WideStretch stretch) => PowerOfTwo(stretch.Log2Width) + (stretch.First == stretch.Last
        ? $" at vertex {instance.Ids[stretch.First]}"
        : $" within vertices {instance.Ids[stretch.First]} to {instance.Ids[stretch.Last]}");
}
