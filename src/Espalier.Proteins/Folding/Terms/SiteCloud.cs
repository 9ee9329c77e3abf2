using System.Runtime.CompilerServices;
using Espalier.Proteins.Folding.Dynamics;
using Espalier.Proteins.Restraints;

namespace Espalier.Proteins.Folding.Terms;

/// <summary>Places the sites of a table that are no atoms: centroids, and the labels of stereo pairs.</summary>
/// <param name="table">The sites, which come after the atoms.</param>
/// <param name="pose">The atoms.</param>
/// <param name="swaps">For each stereo pair, the lanes in which it is swapped.</param>
internal sealed class SiteCloud(DistanceTable table, BatchPose pose, Wide[] swaps)
{
    public void Place()
    {
        Span<BatchVector> positions = pose.Positions;
        for (int i = 0; i < table.Sites.Length; i++)
        {
            positions[table.AtomCount + i] = PositionOf(table.Sites[i], positions);
        }
    }

    /// <summary>Passes the sites' gradient on to their atoms.</summary>
    public void PullBack()
    {
        Span<BatchVector> gradient = pose.Gradient;
        for (int i = 0; i < table.Sites.Length; i++)
        {
            (int[] atoms, int[] swapped, int choice) = table.Sites[i];
            BatchVector share = Lanes.All(1f / atoms.Length) * gradient[table.AtomCount + i];
            gradient[table.AtomCount + i] = default;
            if (choice >= 0)
            {
                Add(gradient, swapped, BatchVector.Select(swaps[choice], share, default));
                share = BatchVector.Select(swaps[choice], default, share);
            }

            Add(gradient, atoms, share);
        }
    }

    /// <summary>Exchanges the meanings of x and y in one stereo pair, in the lanes of a mask.</summary>
    public void Swap(int pair, Wide mask)
    {
        swaps[pair] ^= mask;
        foreach (int site in table.SitesOfStereoPair[pair])
        {
            pose.Positions[table.AtomCount + site] = PositionOf(table.Sites[site], pose.Positions);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add(Span<BatchVector> gradient, int[] atoms, in BatchVector share)
    {
        foreach (int atom in atoms)
        {
            gradient[atom] += share;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static BatchVector Sum(ReadOnlySpan<BatchVector> positions, int[] atoms)
    {
        BatchVector sum = default;
        foreach (int atom in atoms)
        {
            sum += positions[atom];
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private BatchVector PositionOf(VirtualSite site, ReadOnlySpan<BatchVector> positions)
    {
        BatchVector sum = Sum(positions, site.Atoms);
        if (site.Choice >= 0)
        {
            sum = BatchVector.Select(swaps[site.Choice], Sum(positions, site.Swapped), sum);
        }

        return Lanes.All(1f / site.Atoms.Length) * sum;
    }
}
