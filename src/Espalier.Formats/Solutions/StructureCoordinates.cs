using Espalier.Formats.Text;
using Espalier.Proteins;

namespace Espalier.Formats.Solutions;

/// <summary>
/// Finds the vertices of an instance among the atoms of a structure: one for one if they agree in number and names,
/// and otherwise by atom name within residues, which go by their numbers or else by their order in a chain.
/// </summary>
internal static class StructureCoordinates
{
    public static IEnumerable<StoredEmbedding> Read(TextSource source, Instance instance, string? chain)
    {
        var digits = new RoundingDetector();
        foreach ((int index, IReadOnlyList<Atom> model) in StructureFile.Read(source, digits).Models.Index())
        {
            Atom[] atoms = [.. model.Where(atom => chain is null || atom.Residue.Chain == chain)];
            Atom[] matched = Match(instance, atoms, out string obstacle)
                ?? throw source.Error(0, $"model {index + 1}{(chain is null ? "" : $", chain '{chain}'")}: {obstacle}");
            double[] points = [.. matched.SelectMany<Atom, double>(atom => [atom.X, atom.Y, atom.Z])];
            yield return new StoredEmbedding(InDimensionOf(instance, points, source), digits.Unit);
        }
    }

    /// <summary>Takes off the zeros with which a format of three coordinates pads a line or a plane.</summary>
    public static Embedding InDimensionOf(Instance instance, double[] points, TextSource source)
    {
        int k = instance.Dimension;
        return k > 3 || points.Where((value, i) => i % 3 >= k && value != 0).Any()
            ? throw source.Error(0, $"there are 3 coordinates, but the dimension is {k}; see --dim")
            : Embedding.Adopt(k, [.. points.Where((_, i) => i % 3 < k)]);
    }

    private static Atom[]? Match(Instance instance, Atom[] atoms, out string obstacle)
    {
        obstacle = $"there are {atoms.Length} atoms for {instance.VertexCount} vertices";
        if (atoms.Length == instance.VertexCount && IsInOrder(instance.Labels, atoms))
        {
            return atoms;
        }

        string? firstObstacle = null;
        foreach (BackboneChain chain in instance.Labels is null ? [] : BackboneChain.AllOf(atoms))
        {
            Atom[] found = [.. FindByLabel(instance, instance.Labels!, chain)];
            if (found.Length == instance.VertexCount)
            {
                return found;
            }

            firstObstacle ??= $"no atom of chain '{chain.Name}' matches vertex {instance.Describe(found.Length)}";
        }

        obstacle = firstObstacle ?? (atoms.Length == instance.VertexCount ? "the atoms have other names" : obstacle);
        return null;
    }

    private static bool IsInOrder(IReadOnlyList<VertexLabel>? labels, Atom[] atoms) =>
        labels is null || labels.Zip(atoms).All(pair => pair.First.Name is "" || pair.First.Name == pair.Second.Name);

    /// <summary>The atom of each vertex, as far as there is one.</summary>
    private static IEnumerable<Atom> FindByLabel(
        Instance instance, IReadOnlyList<VertexLabel> labels, BackboneChain chain)
    {
        ILookup<string, Atom[]> byNumber = chain.Residues.ToLookup(atoms => $"{atoms[0].Residue with { Chain = "" }}");
        int[] ranks = [.. VertexAtoms.ResidueNumbers(instance)];
        foreach ((int v, VertexLabel label) in labels.Index())
        {
            Atom[]? residue = label.GroupId.Length > 0
                ? byNumber[label.GroupId].FirstOrDefault()
                : chain.Residues.ElementAtOrDefault(ranks[v] - 1);
            if (BackboneChain.Named(residue ?? [], label.Name).ToArray() is not [Atom atom]
                || (label.GroupName is not ("" or "UNK") && label.GroupName != atom.ResidueName))
            {
                yield break;
            }

            yield return atom;
        }
    }
}
