namespace Espalier.Reports.Pages;

/// <summary>An embedding to show.</summary>
/// <param name="Title">What the page calls it.</param>
/// <param name="Embedding">Its coordinates.</param>
/// <param name="Tolerance">The error beyond which a distance is not met.</param>
/// <param name="Marked">The distances to draw in red, worst first.</param>
internal sealed record ShownModel(string Title, Embedding Embedding, double Tolerance, IReadOnlyList<Violation> Marked)
{
    public IReadOnlyList<(int U, int V)> MarkedPairs =>
        [.. Marked.Select(marked => (marked.Edge.U, marked.Edge.V)).Distinct()];

    /// <summary>A model with every distance marked that it does not meet.</summary>
    public static ShownModel Of(string title, Instance instance, Embedding embedding, double tolerance) =>
        new(title, embedding, tolerance, Verifier.Violations(instance, embedding, tolerance));
}
