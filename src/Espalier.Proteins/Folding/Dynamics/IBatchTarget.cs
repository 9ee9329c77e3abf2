namespace Espalier.Proteins.Folding.Dynamics;

/// <summary>A function of the torsions of eight conformations. To break off the work on it, it throws.</summary>
internal interface IBatchTarget
{
    /// <summary>The conformations last evaluated.</summary>
    BatchPose Pose { get; }

    /// <summary>Returns the values, and overwrites <paramref name="gradient"/>.</summary>
    /// <param name="torsions">The conformations.</param>
    /// <param name="gradient">The gradient by the torsions.</param>
    /// <param name="findsNeighbours">Whether to look again for the atoms that are near each other.</param>
    Wide Evaluate(ReadOnlySpan<Wide> torsions, Span<Wide> gradient, bool findsNeighbours);
}
