using Espalier.Numerics;
using Espalier.Runs;

namespace Espalier.Rounded;

/// <summary>What the merges of one pass over a framework share. The budget is that of all passes.</summary>
internal sealed record Pass(Framework Framework, Breadth Breadth, SeededRandom Random, WorkBudget Budget)
{
    /// <summary>Shapes that were dropped because they differ from another only where no later merge looks.</summary>
    public List<(Cluster Cluster, Vector3D[] Points)> Variants { get; } = [];

    /// <summary>Ends the search at a dead end that a broader pass would come to as well.</summary>
    public void GiveUp() => Budget.CutTo(0);
}
