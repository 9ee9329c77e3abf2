using System.Runtime.Intrinsics;
using static Espalier.Proteins.Folding.Dynamics.Lanes;

namespace Espalier.Proteins.Folding.Terms;

/// <summary>Of a restraint's alternatives, the one that is best met in each lane. Only that one counts.</summary>
internal struct BestAlternative()
{
    private Wide lowest = All(float.PositiveInfinity);
    private Wide best;

    public void Offer(int alternative, Wide penalty)
    {
        best = Vector256.ConditionalSelect(Vector256.LessThan(penalty, lowest), All(alternative), best);
        lowest = Vector256.MinNative(penalty, lowest);
    }

    /// <summary>The mask of the lanes in which this is the best. Before any offer, the first is.</summary>
    public readonly Wide LanesOf(int alternative) => Vector256.Equals(best, All(alternative));
}
