using System.Numerics.Tensors;
using Espalier.Numerics;
using Espalier.Proteins.Chemistry;
using Espalier.Proteins.Restraints;

namespace Espalier.Proteins.Folding;

/// <summary>
/// Rough positions for one atom of each residue, such as its CA. Shortest paths through the restraints bound each of
/// their distances; each bound is shrunk at random, and classical scaling turns the result into points. The trace
/// has the overall fold or its mirror image, which a search from random torsions often misses.
/// </summary>
internal sealed class TraceMds
{
    private const float AlphaStep = 3.8f;

    /// <summary>About how far each bond takes an atom from its CA, towards the atom that it touches.</summary>
    private const float ReachPerBond = 0.9f;

    private readonly float[][] bounds;

    /// <summary>For each atom, the bonds between it and the one that stands for its residue.</summary>
    private readonly int[] bondsFromTrace;

    public TraceMds(Molecule molecule, SiteTable sites, IEnumerable<Restraint> distances, CancellationToken stop)
    {
        Atoms = [.. molecule.Residues.Select((_, i) => Math.Max(molecule.TraceAtomOf(i), molecule.AtomsOf(i).First()))];
        bondsFromTrace = CountBonds(molecule, Atoms);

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
                int head = molecule.AtomsOf(residue).First();
                int bonds = bondsFromTrace[molecule.Atoms[head].Parent] + 1 + bondsFromTrace[head];
                Tighten(residue - 1, residue, bonds == 3 ? AlphaStep : 1.1f * bonds);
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

    public int[] Atoms { get; }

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

    private static int[] CountBonds(Molecule molecule, int[] trace)
    {
        var bonds = new int[molecule.Atoms.Count];
        HashSet<int> seen = [.. trace];
        for (var open = new Queue<int>(trace); open.TryDequeue(out int atom);)
        {
            int residue = molecule.Atoms[atom].Residue;
            foreach (int next in molecule.NeighboursOf(atom)
                .Where(n => molecule.Atoms[n].Residue == residue)
                .Where(seen.Add))
            {
                bonds[next] = bonds[atom] + 1;
                open.Enqueue(next);
            }
        }

        return bonds;
    }

    /// <summary>Uses a term if all its pairs join the same two residues.</summary>
    private void Tighten(Molecule molecule, int[] atoms, double upper)
    {
        int first = molecule.Atoms[atoms[0]].Residue, second = molecule.Atoms[atoms[1]].Residue;
        if (atoms.Index().All(end => molecule.Atoms[end.Item].Residue == (end.Index % 2 == 0 ? first : second)))
        {
            int bonds = bondsFromTrace[atoms[0]] + bondsFromTrace[atoms[1]];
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
