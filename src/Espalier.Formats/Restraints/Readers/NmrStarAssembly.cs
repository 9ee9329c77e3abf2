using Espalier.Formats.Restraints.Drafts;
using Espalier.Formats.Structures;
using Espalier.Formats.Text;

namespace Espalier.Formats.Restraints.Readers;

/// <summary>
/// The chains and sequences of NMR-STAR. Its rows name a residue by its position in a chain of the assembly. Only at
/// the end of the file is it known what the author and the PDB call that residue, and <see cref="Finish"/> renames all.
/// </summary>
internal sealed class NmrStarAssembly(StarReader star, StarRestraintTable table)
{
    /// <summary>Marks a chain that is still known only by its number in the assembly.</summary>
    private const string Unnamed = "\0";

    private readonly List<Chain> chains = [];
    private readonly Dictionary<string, List<Monomer>> monomersByCategory = [];
    private readonly HashSet<(string Chain, int Offset)> pdbOffsets = [];
    private readonly HashSet<(string Chain, int Offset)> authorOffsets = [];

    /// <summary>The final name of each position.</summary>
    private readonly Dictionary<(string? Chain, string? Position), (string? Chain, string? Code)> names = [];

    /// <summary>What the rows call each position, for a file that has no sequence.</summary>
    private readonly Dictionary<(string? Chain, string? Position), (string? Chain, string? Code)> hints = [];

    /// <summary>Reads the current table, if it is one that matters.</summary>
    public void ReadTable()
    {
        switch (star.Category)
        {
            case "entity_assembly":
                table.ForEachRow(() => chains.Add(
                    new Chain(Text("ID") ?? "1", Text("Entity_ID") ?? "1", Text("PDB_chain_ID", "Asym_ID"))));
                break;
            case "chem_comp_assembly":
                ReadMonomers("Entity_assembly_ID", star.RequiredColumn("Comp_index_ID", "Seq_ID"));
                break;
            case "entity_comp_index" or "entity_poly_seq":
                ReadMonomers("Entity_ID", star.RequiredColumn("ID", "Num"));
                break;
        }
    }

    /// <summary>Reads the residue in the columns that end so, from each row of the current table.</summary>
    public Func<AtomQuery> ResidueOfRow(string suffix)
    {
        int chain = Column("Entity_assembly_ID"), index = Column("Comp_index_ID"), seq = Column("Seq_ID");
        int residue = Column("Comp_ID"), pdbChain = Column("PDB_strand_ID"), pdbNumber = Column("PDB_residue_no");
        int authorChain = Column("Auth_asym_ID"), authorNumber = Column("Auth_seq_ID");
        int authorResidue = Column("Auth_comp_ID");
        return () =>
        {
            if ((star.Text(index) ?? star.Text(seq)) is not string position)
            {
                // The author's number may be in another numbering, so it is trusted only with a name to check it by.
                string? name = star.Text(authorResidue) ?? star.Text(residue);
                return new(star.Text(authorChain), name is null ? null : star.Text(authorNumber), name, null);
            }

            string id = star.Text(chain) ?? "1";
            NoteOffset(pdbOffsets, id, position, star.Text(pdbNumber));
            NoteOffset(authorOffsets, id, position, star.Text(authorNumber));
            hints.TryAdd(
                (Unnamed + id, position),
                (star.Text(pdbChain) ?? star.Text(authorChain) ?? id,
                    star.Text(pdbNumber) ?? star.Text(authorNumber) ?? position));
            return new(Unnamed + id, position, star.Text(residue), null);
        };

        int Column(string name) => star.Column(name + suffix);
    }

    /// <summary>Adds the sequence, and gives every residue that was read its final chain and number.</summary>
    public void Finish(Draft draft)
    {
        IEnumerable<Chain> all = chains.Count > 0
            ? chains.DistinctBy(chain => chain.Id)
            : monomersByCategory.Values.SelectMany(monomers => monomers)
                .Select(monomer => new Chain(monomer.Owner, monomer.Owner, null)).Distinct();
        bool hasSequence = draft.Sequence.Count > 0;
        foreach ((int index, Chain chain) in all.Index().Where(_ => !hasSequence))
        {
            AddSequence(chain with { Name = chain.Name ?? FastaReader.ChainName(index) }, draft);
        }

        draft.ChangeQueries(Rename);
    }

    private static void NoteOffset(HashSet<(string, int)> offsets, string chain, string position, string? number)
    {
        if (Numbers.TryParse(position, out int from) && Numbers.TryParse(number, out int to))
        {
            offsets.Add((chain, to - from));
        }
    }

    private void AddSequence(Chain chain, Draft draft)
    {
        Monomer[] monomers = MonomersOf(chain.Id, chain.Entity);
        string name = monomers is [{ Entry.Chain: { Length: > 0 } own }, ..] ? own : chain.Name!;
        string[] codes = [.. Numbering(chain.Id, monomers)];

        // A ligand is often given the chain of its protein, and the position 1.
        if (draft.Sequence.Exists(entry => entry.Chain == name && codes.Contains(entry.Code)))
        {
            name = Enumerable.Range(0, int.MaxValue).Select(FastaReader.ChainName)
                .First(free => !draft.Sequence.Exists(entry => entry.Chain == free));
        }

        foreach ((Monomer monomer, string code) in monomers.Zip(codes))
        {
            draft.Sequence.Add(monomer.Entry with { Chain = name, Code = code });
            names[(Unnamed + chain.Id, $"{monomer.Position}")] = (name, code);
        }
    }

    private AtomQuery Rename(AtomQuery query)
    {
        if (query.Chain?.StartsWith(Unnamed, StringComparison.Ordinal) != true)
        {
            return query;
        }

        (string? chain, string? code) = names.Count == 0
            ? hints[(query.Chain, query.Code)]
            : names.GetValueOrDefault((query.Chain, query.Code), (null, $"Seq_ID {query.Code}"));
        return query with { Chain = chain, Code = code };
    }

    private Monomer[] MonomersOf(string chain, string entity)
    {
        Monomer[][] tables =
            [Of("chem_comp_assembly", chain), Of("entity_comp_index", entity), Of("entity_poly_seq", entity)];
        return tables.FirstOrDefault(monomers => monomers.Length > 0, []);

        Monomer[] Of(string category, string owner) =>
        [
            .. monomersByCategory.GetValueOrDefault(category, [])
                .Where(monomer => monomer.Owner == owner)
                .DistinctBy(monomer => monomer.Position),
        ];
    }

    /// <summary>The PDB's numbers if the rows show them; or else the author's; or else the positions.</summary>
    private IEnumerable<string> Numbering(string chain, Monomer[] monomers)
    {
        string[] listed = [.. monomers.Select(monomer => monomer.Entry.Code).Where(code => code.Length > 0).Distinct()];
        int? offset = OnlyOffset(pdbOffsets)
            ?? (listed.Length == monomers.Length ? null : OnlyOffset(authorOffsets) ?? 0);
        return offset is null ? listed : monomers.Select(monomer => $"{monomer.Position + offset}");

        int? OnlyOffset(HashSet<(string Chain, int Offset)> offsets) =>
            offsets.Where(seen => seen.Chain == chain).ToArray() is [var only] ? only.Offset : null;
    }

    private void ReadMonomers(string ownerColumn, int positionColumn)
    {
        int name = star.RequiredColumn("Comp_ID", "Mon_ID");
        monomersByCategory.TryAdd(star.Category, []);
        table.ForEachRow(() => monomersByCategory[star.Category].Add(new Monomer(
            Text(ownerColumn) ?? "1",
            Numbers.TryParse(star.RequiredText(positionColumn), out int position)
                ? position
                : throw star.Error($"'{star.Text(positionColumn)}' is not a position in a sequence"),
            new SequenceEntry(
                table.Place, Text("Auth_asym_ID") ?? "", Text("Auth_seq_ID") ?? "", star.Text(name) ?? "UNK")
            {
                Linking = Text("Sequence_linking")?.ToLowerInvariant(),
                Variant = Text("Auth_variant_ID"),
                IsCis = Text("Cis_residue")?.ToLowerInvariant() is "yes" or "true",
            })));
    }

    private string? Text(params string[] columns) =>
        columns.Select(name => star.Text(star.Column(name))).FirstOrDefault(text => text is not null);

    private sealed record Chain(string Id, string Entity, string? Name);

    /// <summary>
    /// A residue of an entity or of a chain. Its entry has the author's chain and number, or empty ones.
    /// </summary>
    private sealed record Monomer(string Owner, int Position, SequenceEntry Entry);
}
