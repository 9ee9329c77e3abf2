using System.Runtime.CompilerServices;
using Espalier.Numerics;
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
        Span<WideVector> positions = pose.Positions;
        for (int i = 0; i < table.Sites.Length; i++)
        {
            positions[table.AtomCount + i] = PositionOf(table.Sites[i], positions);
        }
    }

    /// <summary>Passes the sites' gradient on to their atoms.</summary>
    public void PullBack()
    {
        Span<WideVector> gradient = pose.Gradient;
        for (int i = 0; i < table.Sites.Length; i++)
        {
            (int[] atoms, int[] swapped, int choice) = table.Sites[i];
            WideVector share = Lanes.All(1f / atoms.Length) * gradient[table.AtomCount + i];
            gradient[table.AtomCount + i] = default;
            if (choice >= 0)
            {
                Add(gradient, swapped, WideVector.Select(swaps[choice], share, default));
                share = WideVector.Select(swaps[choice], default, share);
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
    private static void Add(Span<WideVector> gradient, int[] atoms, in WideVector share)
    {
        foreach (int atom in atoms)
        {
            gradient[atom] += share;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static WideVector Sum(ReadOnlySpan<WideVector> positions, int[] atoms)
    {
        WideVector sum = default;
        foreach (int atom in atoms)
        {
            sum += positions[atom];
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private WideVector PositionOf(VirtualSite site, ReadOnlySpan<WideVector> positions)
    {
        WideVector sum = Sum(positions, site.Atoms);
        if (site.Choice >= 0)
        {
            sum = WideVector.Select(swaps[site.Choice], Sum(positions, site.Swapped), sum);
        }

        return Lanes.All(1f / site.Atoms.Length) * sum;
    }
}
