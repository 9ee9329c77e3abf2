namespace Espalier.Rounded;

/// <summary>How many shapes of a cluster are kept alive.</summary>
/// <param name="MaxConformers">The most that a cluster keeps.</param>
/// <param name="Window">By how much the χ² of one may be above the best.</param>
/// <param name="Agreement">Two that differ by no more standard deviations than this are one.</param>
/// <param name="Inflation">The factor on the variances by which poses are judged before they are refined.</param>
internal readonly record struct Breadth(int MaxConformers, double Window, double Agreement, double Inflation)
{
    public static Breadth First => new(MaxConformers: 16, Window: 14, Agreement: 2, Inflation: 2);

    /// <summary>The most poses that a merge refines.</summary>
    public int MaxRefined => 8 * MaxConformers;

    /// <summary>The breadth to start again with after a dead end.</summary>
    public Breadth Widened() => new(2 * MaxConformers, Window + 4, Agreement / 2, Inflation * 2);
}
