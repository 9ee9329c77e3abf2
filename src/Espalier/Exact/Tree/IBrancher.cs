using Espalier.Runs;

namespace Espalier.Exact.Tree;

/// <summary>Places one vertex for Branch-and-Prune: branches at the spheres' intersection, and prunes.</summary>
internal interface IBrancher
{
    int Dimension { get; }

    /// <summary>
    /// Finds the feasible positions of <paramref name="v"/>, given those before it in <paramref name="points"/>, and
    /// returns their number. The best goes into the points, and a second into <paramref name="sibling"/>.
    /// </summary>
    int Branch(int v, Span<double> points, Span<double> sibling, Evidence evidence);
}
