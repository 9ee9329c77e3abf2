using Espalier.Generation;
using Espalier.Numerics;

namespace Espalier.Proteins;

/// <summary>Which atoms of each residue become vertices.</summary>
public enum ProteinAtoms
{
    /// <summary>N, CA and C.</summary>
    Backbone,

    /// <summary>N, CA and C, each followed by the hydrogens that the file has on it.</summary>
    Hydrogens,

    /// <summary>Every atom, in the order of the file.</summary>
    All,
}

/// <summary>
/// The distances within one chain of a protein: each pair closer than a cutoff, and each atom with the three before
/// it. Residues that have N, CA and C count, modified ones included.
/// </summary>
public sealed record ProteinRecipe
{
    /// <summary>A peptide bond is 1.33 Å long.</summary>
    private const double MaxBondLength = 2;

    private const int Dimension = 3;
    private const int MaxNamed = 5;

    private static readonly string[] NamesWithHydrogens =
        ["N", "H", "HN", "H1", "H2", "H3", "CA", "HA", "HA1", "HA2", "HA3", "C"];

    /// <summary>Which model of the file, from 1.</summary>
    public int Model { get; init; } = 1;

    /// <summary>The author's name of the chain, or null for the first that has a backbone.</summary>
    public string? Chain { get; init; }

    /// <summary>Which atoms to take.</summary>
    public ProteinAtoms Atoms { get; init; }

    /// <summary>In ångströms. The default is 5, about the reach of NMR.</summary>
    public double Cutoff { get; init; } = 5;

    /// <summary>The decimals to round to, from 1 to 15, or null for every digit. Intervals round outwards.</summary>
    public int? Decimals { get; init; }

    /// <summary>
    /// If positive, pairs more than two apart in the order get an interval this wide, placed at random about the true
    /// distance. The others, on a backbone its bonds and angles, stay exact.
    /// </summary>
    public double IntervalWidth { get; init; }

    /// <summary>
    /// Whether the labels have the file's residue numbers, which MD-jeep's eight columns cannot hold.
    /// </summary>
    public bool KeepsResidueNumbers { get; init; }

    /// <summary>The seed that places the intervals.</summary>
    public long Seed { get; init; } = 1;

    /// <summary>Makes the instance.</summary>
    /// <exception cref="ArgumentException">The structure lacks the model, the chain or a protein backbone.</exception>
    public GeneratedInstance Generate(MolecularStructure structure)
    {
        ArgumentNullException.ThrowIfNull(structure);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(Cutoff);
        ArgumentOutOfRangeException.ThrowIfNegative(IntervalWidth);
        ArgumentOutOfRangeException.ThrowIfLessThan(Decimals ?? 1, 1, nameof(Decimals));
        ArgumentOutOfRangeException.ThrowIfGreaterThan(Decimals ?? 1, 15, nameof(Decimals));
        List<BackboneChain> chains = ChainsOf(structure);
        BackboneChain chain = Choose(chains);
        Atom[] atoms = [.. chain.Residues.SelectMany(Select)];
        Embedding truth = PositionsOf(atoms);
        var random = new SeededRandom(Seed);
        var instance = new Instance(
            Dimension,
            atoms.Length,
            PairsOf(truth).Select(edge => Round(Widen(edge, random))),
            labels: atoms.Select(LabelOf),
            rounding: Decimals is int decimals ? Math.Pow(10, -decimals) : 0);
        return new GeneratedInstance(instance, truth) { Warnings = [.. Remarks(structure, chains, chain, atoms)] };
    }

    private static Embedding PositionsOf(IEnumerable<Atom> atoms) =>
        Embedding.Adopt(Dimension, [.. atoms.SelectMany<Atom, double>(atom => [atom.X, atom.Y, atom.Z])]);

    private static string List<T>(IReadOnlyList<T> items) =>
        string.Join(", ", items.Take(MaxNamed))
        + (items.Count > MaxNamed ? $" and {items.Count - MaxNamed} more" : "");

    private static string NamesOf(List<BackboneChain> chains) => List(chains.ConvertAll(chain => $"'{chain.Name}'"));

    private static IEnumerable<string> Breaks(BackboneChain chain)
    {
        foreach ((Atom[] before, Atom[] after) in chain.Residues.Zip(chain.Residues.Skip(1)))
        {
            double bond = PositionsOf([.. BackboneChain.Named(before, "C"), .. BackboneChain.Named(after, "N")])
                .Distance(0, 1);
            if (bond > MaxBondLength)
            {
                yield return $"{before[0].Residue} and {after[0].Residue} ({bond:0.0} Å)";
            }
        }
    }

    private List<BackboneChain> ChainsOf(MolecularStructure structure) =>
        Model >= 1 && Model <= structure.Models.Count
            ? BackboneChain.AllOf(structure.Models[Model - 1])
            : throw new ArgumentException($"There is no model {Model}; the last is {structure.Models.Count}.");

    private BackboneChain Choose(List<BackboneChain> chains) =>
        chains.Find(chain => Chain is null || chain.Name == Chain)
        ?? throw new ArgumentException(chains.Count == 0
            ? "There is no protein backbone: no residue has all of N, CA and C."
            : $"There is no protein backbone in chain '{Chain}', only in {NamesOf(chains)}.");

    private IEnumerable<Atom> Select(Atom[] residue) => Atoms switch
    {
        ProteinAtoms.Backbone => BackboneChain.Named(residue, BackboneChain.AtomNames),
        ProteinAtoms.Hydrogens => BackboneChain.Named(residue, NamesWithHydrogens),
        _ => residue,
    };

    private VertexLabel LabelOf(Atom atom) =>
        new(atom.Name, atom.ResidueName, KeepsResidueNumbers ? $"{atom.Residue with { Chain = "" }}" : "");

    private List<Edge> PairsOf(Embedding x)
    {
        List<Edge> pairs = ClosePairs.Within(x, Cutoff).FindAll(edge => edge.V - edge.U > Dimension);
        for (int v = 1; v < x.VertexCount; v++)
        {
            for (int u = Math.Max(v - Dimension, 0); u < v; u++)
            {
                pairs.Add(new Edge(u, v, x.Distance(u, v)));
            }
        }

        return pairs;
    }

    private Edge Widen(Edge edge, SeededRandom random)
    {
        double width = edge.V - edge.U > 2 ? IntervalWidth : 0;
        double lower = Math.Max(edge.Lower - width * random.NextDouble(), 0);
        return edge with { Lower = lower, Upper = lower + width };
    }

    private Edge Round(Edge edge) => Decimals is not int decimals ? edge
        : edge.IsExact ? new Edge(edge.U, edge.V, Math.Round(edge.Lower, decimals))
        : edge with
        {
            Lower = Math.Round(edge.Lower, decimals, MidpointRounding.ToNegativeInfinity),
            Upper = Math.Round(edge.Upper, decimals, MidpointRounding.ToPositiveInfinity),
        };

    private IEnumerable<string> Remarks(
        MolecularStructure structure, List<BackboneChain> chains, BackboneChain chain, Atom[] atoms)
    {
        if (Chain is null && chains.Count > 1)
        {
            string naming = structure.UsesLabelChains ? "label" : "author";
            yield return $"took the first of the chains {NamesOf(chains)} ({naming} names)";
        }

        if (chain.Incomplete.Count > 0)
        {
            yield return $"left out residues that lack N, CA or C: {List(chain.Incomplete)}";
        }

        if (Breaks(chain).ToList() is { Count: > 0 } breaks)
        {
            yield return $"the chain breaks between {List(breaks)}; the distances across are written all the same";
        }

        if (Atoms == ProteinAtoms.Hydrogens && !Array.Exists(atoms, atom => atom.Name[0] == 'H'))
        {
            yield return "the structure has no hydrogens on its backbone";
        }
    }
}
