using Espalier.Formats.Restraints.Drafts;
using Espalier.Formats.Restraints.Readers;
using Espalier.Formats.Restraints.Resolution;
using Espalier.Formats.Text;
using Espalier.Proteins;
using Espalier.Proteins.Chemistry;

namespace Espalier.Formats.Restraints;

/// <summary>The files of one molecule's restraints, read but not yet looked up in its sequence.</summary>
internal sealed class Deposition
{
    private readonly string[] names;
    private readonly Draft all = new();

    /// <summary>Reads each source, and then disposes of it.</summary>
    public Deposition(IEnumerable<TextSource> sources, TextSource? sequence, IReadOnlyList<Renumbering> renumberings)
    {
        var reader = new DraftReader();
        List<(string Name, Draft Draft)> files = [.. sources.Select(source => Read(source, isSequence: false))];
        names = [.. files.Select(file => file.Name)];
        Draft? given = sequence is null ? null : Read(sequence, isSequence: true).Draft;
        Draft[] drafts = [.. files.Select(file => file.Draft)];
        all.Warnings.AddRange(drafts.SelectMany(draft => draft.Warnings));
        reader.Finish(all.Warnings);
        all.Lists.AddRange(drafts.SelectMany(draft => draft.Lists));
        all.Links.AddRange(drafts.SelectMany(draft => draft.Links));
        all.Sequence.AddRange(Array.Find(drafts, draft => draft.Sequence.Count > 0)?.Sequence ?? []);
        Renumbering.Apply(renumberings, all);
        if (given is not null)
        {
            all.Sequence.Clear();
            all.Sequence.AddRange(given.Sequence);
            all.Links.AddRange(given.Links);
            all.Warnings.AddRange(given.Warnings.Except(all.Warnings));
        }

        (string Name, Draft Draft) Read(TextSource source, bool isSequence)
        {
            using (source)
            {
                return (source.Name, reader.Read(source, isSequence));
            }
        }
    }

    public static Deposition Read(IEnumerable<string> paths, RestraintFileOptions options)
    {
        ArgumentNullException.ThrowIfNull(paths);
        ArgumentNullException.ThrowIfNull(options);
        string[] files = [.. paths];
        if (files.Length == 0)
        {
            throw new ArgumentOutOfRangeException(nameof(paths), "There is no file of restraints.");
        }

        Renumbering[] renumberings = [.. options.Renumberings.Select(Parse)];
        using TextSource? sequence = options.Sequence is null ? null : Open(options.Sequence, options);
        var deposition = new Deposition(files.Select(path => Open(path, options)), sequence, renumberings);
        foreach (string path in options.Components)
        {
            using TextSource dictionary = Open(path, options);
            deposition.Define(dictionary);
        }

        return deposition;

        static Renumbering Parse(string text) => Renumbering.Parse(text) ?? throw new ArgumentException(
            $"to renumber, write [CHAIN:]FIRST..LAST=[CHAIN:]FIRST, such as 101..180=B:1 or A:1..80=5, not '{text}'");
    }

    public static TextSource Open(string path, RestraintFileOptions options) => options.Open is null
        ? TextSource.Open(path, options.Cancellation)
        : TextSource.Over(options.Open(path), path, cancellation: options.Cancellation);

    /// <summary>Takes from a dictionary those residues of the sequence that no earlier one has defined.</summary>
    public void Define(TextSource dictionary)
    {
        HashSet<string> wanted =
        [
            .. all.Sequence.Where(entry => AminoAcids.Identify(entry.Name) is null)
                .Select(entry => entry.Name.ToUpperInvariant()),
        ];
        int known = all.Components.Count;
        foreach ((string residue, Component component) in new ComponentReader(dictionary, wanted).Read())
        {
            all.Components.TryAdd(residue, component);
        }

        if (all.Components.Count == known)
        {
            all.Warnings.Add($"{dictionary.Name} defines no further residue of the sequence, and is not used");
        }
    }

    /// <summary>Looks up the names. It can be done again, with other options.</summary>
    public RestraintSet Resolve(ResolveOptions options)
    {
        if (all.Lists.Count == 0)
        {
            throw Refusal(
                "there are no restraints here; expected NEF, NMR-STAR, XPLOR, CYANA, TALOS or AMBER. "
                    + "A table of distances is for 'espalier solve'",
                []);
        }

        var draft = new Draft { Components = all.Components };
        draft.Lists.AddRange(all.Lists);
        draft.Links.AddRange(all.Links);
        draft.Warnings.AddRange(all.Warnings);
        draft.Sequence.AddRange(
            all.Sequence.Select(entry => options.Model is null ? entry : entry with { Atoms = null }));
        if (options.Model is (MolecularStructure model, string file))
        {
            ModelResidues.Add(model, file, draft);
        }

        if (draft.Sequence.Count == 0)
        {
            throw Refusal("there is no sequence here; give one with --sequence, as FASTA, .seq, PDB or mmCIF", []);
        }

        var resolver = new RestraintResolver(draft, options with { Files = names });
        RestraintSet set = resolver.Resolve();
        return set.Restraints.Count > 0 || (options.Model is not null && set.Couplings.Count > 0)
            ? set
            : throw Refusal("there is no distance or dihedral restraint to use", resolver.Unused.Warnings().Take(1));
    }

    private InputException Refusal(string cause, IEnumerable<string> reasons) =>
        new(names[0], 0, string.Join("; ", reasons.Prepend(cause)));
}
