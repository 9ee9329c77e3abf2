namespace Espalier.Exact.Proof;

/// <summary>Knows how the current branch of a search was placed, and so can reason about its leaf.</summary>
internal interface IBranchProof
{
    /// <summary>The K vertices from which a vertex was placed. Valid until the next call.</summary>
    ReadOnlySpan<int> ReferencesOf(int v);

    /// <summary>Whether it is proven that the leaf has no solution, given the stresses of a fit that failed.</summary>
    bool RefutesLeaf(ReadOnlySpan<double> points, ReadOnlySpan<double> stresses);
}
