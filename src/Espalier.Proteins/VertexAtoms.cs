using System.Globalization;

namespace Espalier.Proteins;

/// <summary>The vertices of an instance as atoms.</summary>
internal static class VertexAtoms
{
    /// <summary>An atom for each vertex, at the origin. A vertex with no label is a residue of its own.</summary>
    public static Atom[] Of(Instance instance)
    {
        int[] residues = [.. ResidueNumbers(instance)];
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
    public static IEnumerable<int> ResidueNumbers(Instance instance)
    {
        IReadOnlyList<VertexLabel>? labels = instance.Labels;
        var names = new List<string>();
        int number = 0;
        for (int v = 0; v < instance.VertexCount; v++)
        {
            VertexLabel label = labels?[v] ?? new VertexLabel("");
            if (int.TryParse(label.GroupId, NumberStyles.Integer, CultureInfo.InvariantCulture, out int given))
            {
                number = given;
            }
            else
            {
                bool isNew = v == 0 || labels is null || names.Count > 200 || names.Contains(label.Name)
                    || (label.GroupName, label.GroupId) != (labels[v - 1].GroupName, labels[v - 1].GroupId);
                if (isNew)
                {
                    number++;
                    names.Clear();
                }

                names.Add(label.Name);
            }

            yield return number;
        }
    }

    private static string Or(string? text, string otherwise) => string.IsNullOrEmpty(text) ? otherwise : text;
}
