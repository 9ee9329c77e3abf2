using Espalier.Theory;
using static Espalier.Reports.Summaries.InstanceWording;

namespace Espalier.Reports.Summaries;

/// <summary>One of the paper's polynomial cases, as it stands for an instance.</summary>
/// <param name="Key">Its name in JSON.</param>
/// <param name="Name">Its name for people.</param>
/// <param name="V0">The level from which its hypothesis holds.</param>
/// <param name="Applies">Whether that is early enough to matter: the tree is at most n wide when it gets there.</param>
/// <param name="Consequence">What follows from it.</param>
internal sealed record PolynomialCase(string Key, string Name, int V0, bool Applies, string Consequence)
{
    /// <summary>Whether it bounds the width, which Prop. 4.8 as printed does not.</summary>
    public bool HasBound { get; private init; } = true;

    public string Finding =>
        Applies ? $"holds from v0 = {V0}: {Consequence}" : $"holds only from v0 = {V0}, too late to help";

    /// <summary>The cases in the paper's order, which is also that of their strength.</summary>
    public static PolynomialCase[] AllOf(Instance instance, PolynomialCases cases)
    {
        int k = instance.Dimension, n = instance.VertexCount;
        string constant = $"constant width, at most {PowerOfTwo(Math.Max(cases.ConstantWidth - k, 0))}";
        string covered = $"width at most {PowerOfTwo(Math.Max(cases.CoveredRuns - k, 0) + cases.LongestCoveredRun)}, "
            + $"the longest run being {cases.LongestCoveredRun}";
        string linear = $"linear width, at most {PowerOfTwo(cases.LinearWidth)}·n";
        return
        [
            Case("constant_width", "Prop. 4.7", cases.ConstantWidth, constant),
            Case("preceded_runs", "Prop. 4.8", cases.PrecededRuns, "its hypothesis only, as its bound is false")
                with { HasBound = false },
            Case("covered_runs", "4.8 corrected", cases.CoveredRuns, covered),
            Case("linear_width", "Prop. 4.9", cases.LinearWidth, linear),
        ];

        PolynomialCase Case(string key, string name, int v0, string consequence) =>
            new(key, name, v0, v0 - k <= Math.Log2(n), consequence);
    }
}
