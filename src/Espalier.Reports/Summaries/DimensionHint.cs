using Espalier.Runs;

namespace Espalier.Reports.Summaries;

/// <summary>The option that follows from what a run found out about other dimensions.</summary>
internal static class DimensionHint
{
    /// <summary>A sentence to follow the verdict, with its leading space; or an empty string.</summary>
    public static string Of(SearchReport report) => report switch
    {
        { HigherDimension: int higher } => $" To get those coordinates, pass --dim {higher}.",
        { LowerDimension: 1 } => " The points lie on a line: pass --dim 1, or --dim 2 for a map.",
        { LowerDimension: 2 } => " The points lie in a plane: pass --dim 2 for a map.",
        _ => "",
    };
}
