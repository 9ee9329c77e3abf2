using System.Runtime.Intrinsics;
using Espalier.Numerics;
using Espalier.Proteins.Restraints;

namespace Espalier.Proteins.Folding;

/// <summary>
/// The positions of all sites, and the gradient by them, in single precision. That is ample for restraints, and lets
/// the terms between pairs take eight at a time.
/// </summary>
internal sealed class SiteCloud
{
    private readonly int[] pointOf;
    private readonly VirtualSite[] virtualSites;
    private readonly int[][] sitesOfPair;
    private readonly bool[] swaps;

    public SiteCloud(SiteTable sites, int[] pointOf)
    {
        this.pointOf = pointOf;
        virtualSites = [.. sites.VirtualSites];
        ILookup<int, int> members = Enumerable.Range(0, virtualSites.Length).ToLookup(i => virtualSites[i].Choice);
        sitesOfPair = [.. Enumerable.Range(0, sites.ChoiceCount).Select(pair => members[pair].ToArray())];
        swaps = new bool[sites.ChoiceCount];
        Positions = [.. new Vector128<float>[sites.Count], Vector128.Create(DistanceTable.Far, 0, 0, 0)];
        Gradient = new Vector128<float>[Positions.Length];
    }

    /// <summary>The atoms, the virtual sites, and one site that is far from all.</summary>
    public Vector128<float>[] Positions { get; }

    public Vector128<float>[] Gradient { get; }

    /// <summary>Takes the positions of the tree's points, and clears the gradient.</summary>
    public void Load(ReadOnlySpan<Vector3D> points)
    {
        Vector128<float>[] positions = Positions;
        for (int atom = 0; atom < pointOf.Length; atom++)
        {
            Vector256<double> lanes = points[pointOf[atom]].Lanes;
            positions[atom] = Vector256.Narrow(lanes, lanes).GetLower();
        }

        for (int i = 0; i < virtualSites.Length; i++)
        {
            PlaceVirtual(i);
        }

        Array.Clear(Gradient);
    }

    /// <summary>Overwrites the gradient at those of the tree's points that are atoms.</summary>
    public void Store(Span<Vector3D> byPoint)
    {
        Vector128<float>[] gradient = Gradient;
        for (int i = 0; i < virtualSites.Length; i++)
        {
            int[] atoms = virtualSites[i].AtomsUnder(swaps);
            foreach (int atom in atoms)
            {
                gradient[atom] += gradient[pointOf.Length + i] / atoms.Length;
            }
        }

        for (int atom = 0; atom < pointOf.Length; atom++)
        {
            byPoint[pointOf[atom]] = new Vector3D(Vector256.WidenLower(gradient[atom].ToVector256Unsafe()));
        }
    }

    /// <summary>Exchanges the meanings of x and y in one stereo pair.</summary>
    public void Swap(int pair)
    {
        swaps[pair] ^= true;
        foreach (int site in sitesOfPair[pair])
        {
            PlaceVirtual(site);
        }
    }

    private void PlaceVirtual(int index)
    {
        int[] atoms = virtualSites[index].AtomsUnder(swaps);
        Vector128<float> sum = default;
        foreach (int atom in atoms)
        {
            sum += Positions[atom];
        }

        Positions[pointOf.Length + index] = sum / atoms.Length;
    }
}
