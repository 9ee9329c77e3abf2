using Espalier.Formats.Text;
using Espalier.Proteins;

namespace Espalier.Formats.Structures;

/// <summary>Sorts a file's atoms into models, and keeps the first of their alternate locations.</summary>
internal sealed class ModelCollector(TextSource source)
{
    private readonly OrderedDictionary<string, List<Atom>> models = [];
    private readonly Dictionary<(string Model, ResidueId Residue), string> firstResidueNames = [];
    private readonly Dictionary<(string Model, ResidueId Residue, string Atom), string> firstLocations = [];

    /// <summary>Adds an atom whose alternate location is named, or an empty string.</summary>
    public void Add(string model, in Atom atom, string location, int line)
    {
        if (!Coordinates.IsInRange(atom.X) || !Coordinates.IsInRange(atom.Y) || !Coordinates.IsInRange(atom.Z))
        {
            throw source.Error(line, Coordinates.TooLarge);
        }

        if (location.Length > 0 && !IsFirstLocation(model, atom, location))
        {
            return;
        }

        if (!models.TryGetValue(model, out List<Atom>? atoms))
        {
            atoms = [];
            models[model] = atoms;
        }

        atoms.Add(atom);
    }

    public MolecularStructure ToStructure(bool usesLabelChains = false) =>
        models.Count > 0
            ? new MolecularStructure(models.Values) { UsesLabelChains = usesLabelChains }
            : throw source.Error(0, "there are no atoms here; expected a PDB or mmCIF file");

    /// <summary>The alternatives may be different amino acids, whose atoms must not be mixed.</summary>
    private bool IsFirstLocation(string model, in Atom atom, string location)
    {
        firstResidueNames.TryAdd((model, atom.Residue), atom.ResidueName);
        if (firstResidueNames[(model, atom.Residue)] != atom.ResidueName)
        {
            return false;
        }

        firstLocations.TryAdd((model, atom.Residue, atom.Name), location);
        return firstLocations[(model, atom.Residue, atom.Name)] == location;
    }
}
