using Espalier.Exact.Polishing;
using Espalier.Exact.Proof;

namespace Espalier.Exact.Tree;

/// <summary>Places one vertex for Branch-and-Prune: branches at the spheres' intersection, and prunes.</summary>
internal interface IBrancher
{
    int Dimension { get; }

    /// <summary>What every branch starts with.</summary>
    Caveats Caveats { get; }

    /// <summary>Settles the leaves of this brancher's walk.</summary>
    LeafJudge LeafJudge { get; }

    /// <summary>
    /// Finds the positions of <paramref name="v"/>, given those before it in <paramref name="points"/>. The better fit
    /// goes into the points, and the other into <paramref name="sibling"/>.
    /// </summary>
    Fork Branch(int v, Span<double> points, Span<double> sibling);
}
