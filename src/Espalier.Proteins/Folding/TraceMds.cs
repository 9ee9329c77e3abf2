using System.Numerics.Tensors;
using Espalier.Numerics;
using Espalier.Proteins.Chemistry;
using Espalier.Proteins.Restraints;

namespace Espalier.Proteins.Folding;

/// <summary>
/// Rough positions for the CA atoms, by distance geometry. Shortest paths through the restraints bound every CA–CA
/// distance from above; each bound is shrunk at random, and classical scaling turns the result into points. The trace
/// has the overall fold or its mirror image, which a search from random torsions often misses.
/// </summary>
internal sealed class TraceMds
{
    private const float AlphaStep = 3.8f;

    /// <summary>About how far each bond takes an atom from its CA, towards the atom that it touches.</summary>
    private const float ReachPerBond = 0.9f;

    private readonly float[][] bounds;

    public TraceMds(Molecule molecule, SiteTable sites, IEnumerable<Restraint> distances, CancellationToken stop)
    {
        // Parts that nothing joins are drawn about one diameter apart.
        int count = molecule.Residues.Count;
        float farthest = 4 * AlphaStep * MathF.Cbrt(count);
        bounds = new float[count][];
        for (int residue = 0; residue < count; residue++)
        {
            stop.ThrowIfCancellationRequested();
            bounds[residue] = [.. Enumerable.Repeat(farthest, count)];
            Tighten(residue, residue, 0);
            if (!molecule.Residues[residue].StartsChain)
            {
                Tighten(residue - 1, residue, AlphaStep);
            }
        }

        foreach (Term term in distances.Where(r => r.Alternatives.Length == 1).SelectMany(r => r.Terms))
        {
            stop.ThrowIfCancellationRequested();
            Tighten(molecule, Array.ConvertAll(term.Sites, sites.AtomNear), term.Upper);
        }

        for (int via = 0; via < count; via++)
        {
            TakeShortcuts(via, stop);
        }
    }

    /// <summary>Coordinates, residue by residue.</summary>
    public double[] Draw(SeededRandom random, CancellationToken stop)
    {
        var squares = new double[bounds.Length][];
        for (int i = 0; i < bounds.Length; i++)
        {
            stop.ThrowIfCancellationRequested();
            squares[i] = new double[bounds.Length];
            for (int j = 0; j < i; j++)
            {
                double distance = bounds[i][j] * random.NextUniform(0.6, 0.9);
                squares[i][j] = squares[j][i] = distance * distance;
            }
        }

        return Mds.Classical(squares, dimension: 3, random, stop);
    }

    private static int BondsFromAlpha(Molecule molecule, int atom) => molecule.Atoms[atom] switch
    {
        { Name: "CA" } => 0,
        { Name: "N" } => 1,
        { Parent: int parent } => 1 + BondsFromAlpha(molecule, parent),
    };

    /// <summary>Uses a term if all its pairs join the same two residues.</summary>
    private void Tighten(Molecule molecule, int[] atoms, double upper)
    {
        int first = molecule.Atoms[atoms[0]].Residue, second = molecule.Atoms[atoms[1]].Residue;
        if (atoms.Index().All(end => molecule.Atoms[end.Item].Residue == (end.Index % 2 == 0 ? first : second)))
        {
            int bonds = BondsFromAlpha(molecule, atoms[0]) + BondsFromAlpha(molecule, atoms[1]);
            Tighten(first, second, (float)upper + ReachPerBond * bonds);
        }
    }

    private void Tighten(int first, int second, float bound) =>
        bounds[first][second] = bounds[second][first] = Math.Min(bounds[first][second], bound);

    /// <summary>One round of Floyd and Warshall.</summary>
    private void TakeShortcuts(int via, CancellationToken stop)
    {
        var through = new float[bounds.Length];
        foreach (float[] row in bounds)
        {
            stop.ThrowIfCancellationRequested();
            TensorPrimitives.Add(bounds[via], row[via], through);
            TensorPrimitives.Min(row, through, row);
        }
    }
}
