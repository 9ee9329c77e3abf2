using Espalier.Numerics;

namespace Espalier.Proteins;

/// <summary>Tells a protein from its mirror image, which distances cannot do.</summary>
public static class NaturalHand
{
    /// <summary>So many residues settle the matter.</summary>
    private const int MaxResidues = 400;

    /// <summary>
    /// A <see cref="SolverOptions.Hand"/> that prefers L-amino acids; on a bare backbone, mostly negative φ; and on a
    /// trace of CA atoms, right-handed helices and the usual twist of strands. Null unless the instance is in three
    /// dimensions and its atom names show a protein.
    /// </summary>
    public static Func<Embedding, int>? For(Instance instance)
    {
        ArgumentNullException.ThrowIfNull(instance);
        if (instance is not { Dimension: 3, Labels: { } labels })
        {
            return null;
        }

        List<BackboneAtoms> residues = ResiduesOf(instance, labels);
        if (residues.Count == 0)
        {
            return TraceHand.Of(labels) is TraceHand trace ? trace.Vote : null;
        }

        return x => VoteByCentres(residues, x) is not 0 and int vote ? vote : VoteByPhi(residues, x);
    }

    /// <summary>−1 for the D-amino acids of the PDB's chemical dictionary, and otherwise +1.</summary>
    internal static int OfResidue(string name) =>
        name is "DAL" or "DAR" or "DSG" or "DAS" or "DCY" or "DGN" or "DGL" or "DHI" or "DIL" or "DLE" or "DLY"
            or "MED" or "DPN" or "DPR" or "DSN" or "DTH" or "DTR" or "DTY" or "DVA" ? -1 : 1;

    private static List<BackboneAtoms> ResiduesOf(Instance instance, IReadOnlyList<VertexLabel> labels)
    {
        var residues = new List<BackboneAtoms>();
        foreach ((int v, int number) in VertexAtoms.ResidueNumbers(instance).Index())
        {
            if (residues.Count > MaxResidues)
            {
                break;
            }

            // Some vertex orders return to the residue before.
            BackboneAtoms? residue = residues is [.., BackboneAtoms last] && last.Number == number ? last
                : residues is [.., BackboneAtoms before, _] && before.Number == number ? before
                : null;
            if (residue is null)
            {
                residue = new BackboneAtoms(number, labels[v].GroupName);
                residues.Add(residue);
            }

            residue.Add(labels[v].Name, v);
        }

        return residues.Exists(residue => residue.HasBackbone) ? residues.FindAll(residue => residue.C >= 0) : [];
    }

    /// <summary>In an L-amino acid the improper torsion CA–N–C–CB is about +35°, and with HA about −30°.</summary>
    private static int VoteByCentres(List<BackboneAtoms> residues, Embedding x)
    {
        int votes = 0;
        foreach (BackboneAtoms r in residues)
        {
            if (r is { HasBackbone: true, IsGlycine: false } && (r.CB >= 0 || r.HA >= 0))
            {
                votes +=
                    r.Hand
                    * (r.CB >= 0 ? SignOfTorsion(x, r.CA, r.N, r.C, r.CB) : -SignOfTorsion(x, r.CA, r.N, r.C, r.HA));
            }
        }

        return votes;
    }

    private static int VoteByPhi(List<BackboneAtoms> residues, Embedding x)
    {
        int votes = 0;
        for (int i = 1; i < residues.Count; i++)
        {
            int carbonyl = residues[i - 1].C;
            BackboneAtoms r = residues[i];
            if (r is { HasBackbone: true, IsGlycine: false } && x.Distance(carbonyl, r.N) < 1.3 * x.Distance(r.N, r.CA))
            {
                votes -= r.Hand * SignOfTorsion(x, carbonyl, r.N, r.CA, r.C);
            }
        }

        return votes;
    }

    private static int SignOfTorsion(Embedding x, int a, int b, int c, int d)
    {
        double volume = (At(b) - At(a)).Dot((At(c) - At(b)).Cross(At(d) - At(c)));
        return volume > 0 ? 1 : volume < 0 ? -1 : 0;

        Vector3D At(int v) => new(x[v][0], x[v][1], x[v][2]);
    }

    /// <summary>The vertices of the atoms that matter; -1 for one that is absent.</summary>
    private sealed class BackboneAtoms(int number, string name)
    {
        public int Number => number;

        public int N { get; private set; } = -1;

        public int CA { get; private set; } = -1;

        public int C { get; private set; } = -1;

        public int CB { get; private set; } = -1;

        public int HA { get; private set; } = -1;

        public bool HasBackbone => N >= 0 && CA >= 0 && C >= 0;

        public bool IsGlycine => name == "GLY";

        public int Hand => OfResidue(name);

        public void Add(string atom, int vertex)
        {
            switch (atom)
            {
                case "N":
                    N = vertex;
                    break;
                case "CA":
                    CA = vertex;
                    break;
                case "C":
                    C = vertex;
                    break;
                case "CB":
                    CB = vertex;
                    break;
                case "HA":
                    HA = vertex;
                    break;
            }
        }
    }
}
