using System.Globalization;

namespace Espalier.Proteins;

/// <summary>The vertices of an instance as atoms.</summary>
internal static class VertexAtoms
{
    /// <summary>An atom for each vertex, at the origin. A vertex with no label is a residue of its own.</summary>
    public static Atom[] Of(Instance instance)
    {
        int[] residues = ResidueNumbers(instance);
        var atoms = new Atom[instance.VertexCount];
        for (int v = 0; v < atoms.Length; v++)
        {
            VertexLabel label = instance.Labels?[v] ?? default;
            atoms[v] = new Atom(
                new ResidueId("A", residues[v]), Or(label.GroupName, "UNK"), Or(label.Name, "X"), 0, 0, 0);
        }

        return atoms;
    }

    /// <summary>The atoms at the positions of an embedding. Lines and planes are padded with zeros.</summary>
    public static IEnumerable<Atom> At(Atom[] atoms, Embedding x) =>
        atoms.Select(
            (atom, v) =>
                atom with
                {
                    X = x[v][0],
                    Y = x.Dimension > 1 ? x[v][1] : 0,
                    Z = x.Dimension > 2 ? x[v][2] : 0,
                });

    /// <summary>
    /// The given numbers. Without them, a new residue starts where its name changes or an atom's repeats.
    /// </summary>
    public static int[] ResidueNumbers(Instance instance)
    {
        var numbers = new int[instance.VertexCount];
        IReadOnlyList<VertexLabel>? labels = instance.Labels;
        var names = new List<string>();
        for (int v = 0; v < numbers.Length; v++)
        {
            VertexLabel label = labels?[v] ?? new VertexLabel("");
            if (!int.TryParse(label.GroupId, NumberStyles.Integer, CultureInfo.InvariantCulture, out numbers[v]))
            {
                bool isNew = v == 0 || labels is null || names.Count > 200 || names.Contains(label.Name)
                    || (label.GroupName, label.GroupId) != (labels[v - 1].GroupName, labels[v - 1].GroupId);
                numbers[v] = (v == 0 ? 0 : numbers[v - 1]) + (isNew ? 1 : 0);
                if (isNew)
                {
                    names.Clear();
                }

                names.Add(label.Name);
            }
        }

        return numbers;
    }

    private static string Or(string? text, string otherwise) => string.IsNullOrEmpty(text) ? otherwise : text;
}
