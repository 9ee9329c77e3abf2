using Espalier.Formats.Structures;
using Espalier.Formats.Text;
using Espalier.Numerics;
using Espalier.Proteins.Chemistry;

namespace Espalier.Formats.Restraints.Readers;

/// <summary>
/// Reads residues and ligands in the format of the Chemical Component Dictionary or of the CCP4 monomer library: their
/// atoms, with coordinates, and their bonds. The file may be a whole dictionary, since only some are kept.
/// </summary>
internal sealed class ComponentReader(TextSource source, IReadOnlySet<string> wanted)
{
    /// <summary>In ångströms.</summary>
    private const double LongestBond = 3.2;

    /// <summary>The columns of the coordinates, best first: the ideal ones, those from a model, and CCP4's.</summary>
    private static readonly string[] Coordinates = ["pdbx_model_Cartn_#_ideal", "model_Cartn_#", "#"];

    private readonly StarReader star = new(source);
    private readonly OrderedDictionary<string, Entry> entries = [];

    /// <summary>Those of the wanted components that the file has.</summary>
    public IEnumerable<(string Name, Component Component)> Read()
    {
        bool hasAtoms = false;
        while (star.NextTable())
        {
            hasAtoms |= star.Category == "chem_comp_atom";
            if (star.Category is "chem_comp_atom" or "chem_comp_bond")
            {
                ReadRows(star.Category == "chem_comp_atom" ? ReadAtom : ReadBond);
            }
        }

        return hasAtoms
            ? [.. entries.Select(entry => (entry.Key, Build(entry.Key, entry.Value)))]
            : throw source.Error(0, "there is no component here: it has no table _chem_comp_atom");
    }

    private void ReadRows(Action<Entry> read)
    {
        int id = star.RequiredColumn("comp_id");
        while (star.NextRow())
        {
            if (star.RequiredText(id).ToUpperInvariant() is string name && wanted.Contains(name))
            {
                entries.TryAdd(name, new Entry(star.Line));
                read(entries[name]);
            }
        }
    }

    private void ReadAtom(Entry entry)
    {
        string name = Text("atom_id"), element = Text("type_symbol").ToUpperInvariant();
        bool isLeaving = star.Text(star.Column("pdbx_leaving_atom_flag")) is "Y" or "y";
        var atom = new ComponentAtom(name, element == "D" ? "H" : element, default, isLeaving);
        if (!entry.Atoms.TryAdd(name, (atom, Array.ConvertAll(Coordinates, PositionIn))))
        {
            throw star.Error($"the atom {name} is listed twice");
        }

        if (entry.Atoms.Count > Component.MaxAtoms)
        {
            throw star.Error($"the component has more than the limit of {Component.MaxAtoms} atoms");
        }
    }

    private void ReadBond(Entry entry) => entry.Bonds.Add(entry.Bonds.Count < 4 * Component.MaxAtoms
        ? (Text("atom_id_1"), Text("atom_id_2"), star.Line)
        : throw star.Error($"the component has more than the limit of {4 * Component.MaxAtoms} bonds"));

    private string Text(string column) => star.RequiredText(star.RequiredColumn(column));

    private Vector3D PositionIn(string columns)
    {
        return new Vector3D(Along('x'), Along('y'), Along('z'));

        double Along(char axis) => star.Number(star.Column(columns.Replace('#', axis))) ?? double.NaN;
    }

    private Component Build(string name, Entry entry)
    {
        (int First, int Second)[] bonds =
            [.. entry.Bonds.Select(bond => (IndexOf(bond.First, bond.Line), IndexOf(bond.Second, bond.Line)))];
        if (entry.Atoms.Keys.Where((_, i) => !bonds.Any(bond => bond.First == i || bond.Second == i)).ToArray()
            is [string lone, ..] && entry.Atoms.Count > 1)
        {
            throw source.Error(entry.Line, $"the atom {lone} of {name} has no bond in _chem_comp_bond");
        }

        for (int set = 0; set < Coordinates.Length; set++)
        {
            ComponentAtom[] atoms =
            [
                .. from one in entry.Atoms.Values
                   select one.Atom with { Position = bonds is [] ? default : one.Places[set] },
            ];

            // A dictionary may fill the coordinates that it lacks with zeros.
            if (bonds.All(bond => (atoms[bond.First].Position - atoms[bond.Second].Position).Length
                is > Component.ShortestBond and < LongestBond))
            {
                return new Component(atoms, bonds);
            }
        }

        throw source.Error(
            entry.Line, $"{name} has no coordinates that fit its bonds; take its file from the PDB, or from AceDRG");

        int IndexOf(string atom, int line) => entry.Atoms.IndexOf(atom) is int index and >= 0
            ? index
            : throw source.Error(line, $"this bond names {atom}, which is no atom of {name}");
    }

    private sealed record Entry(int Line)
    {
        public OrderedDictionary<string, (ComponentAtom Atom, Vector3D[] Places)> Atoms { get; } = [];

        public List<(string First, string Second, int Line)> Bonds { get; } = [];
    }
}
