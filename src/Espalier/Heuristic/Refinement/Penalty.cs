namespace Espalier.Heuristic.Refinement;

/// <summary>A loss summed over some terms, and the largest violation among them.</summary>
internal readonly record struct Penalty(double Value, double MaxViolation)
{
    public static Penalty operator +(Penalty a, Penalty b) =>
        new(a.Value + b.Value, Math.Max(a.MaxViolation, b.MaxViolation));
}
