using Espalier.Heuristic.Refinement;
using Espalier.Heuristic.Sampling;
using Espalier.Numerics;
using Espalier.Rigidity;
using Espalier.Runs;

namespace Espalier.Heuristic;

/// <summary>What a heuristic finds out about a network before it starts.</summary>
/// <param name="Growth">An order to grow in.</param>
/// <param name="Order">What the given order allows.</param>
/// <param name="OrderDefect">Why that is not a DMDGP one, if it is not.</param>
internal sealed record Survey(int[] Growth, VertexOrder Order, string? OrderDefect)
{
    /// <summary>Whether growth soon comes to a rigid part. If not, as in a grid, it builds on guesses.</summary>
    public bool HasCore { get; private init; } = true;

    /// <summary>
    /// Surveys a network, and warns of what is loose. An exact search may have found a defect already.
    /// </summary>
    public static Survey Of(Network network, SearchContext context, string? knownDefect)
    {
        int[] growth = GrowthOrder.Find(network, start: null, new SeededRandom(context.Options.Seed), context.Stop);
        string? defect = knownDefect ?? Axioms.MissingDistance(network.Instance)?.Description;
        if (Looseness.Warn(context, network, growth))
        {
            return new Survey(growth, VertexOrder.None, defect) { HasCore = GrowthOrder.StartsRigid(network, growth) };
        }

        if (defect is null)
        {
            return new Survey(growth, VertexOrder.Dmdgp, null);
        }

        return new Survey(growth, Axioms.IsDdgp(network.Instance) ? VertexOrder.Ddgp : VertexOrder.Reordered, defect);
    }
}
