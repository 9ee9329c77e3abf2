using Espalier.Formats.Structures;
using Espalier.Formats.Text;
using Espalier.Proteins;
using Espalier.Proteins.Chemistry;

namespace Espalier.Formats.Restraints;

/// <summary>
/// Reads NMR-STAR 3. Its rows name a residue by its position in a chain of the assembly. Only at the end of the file
/// is it known what the author and the PDB call that residue, and then <see cref="Finish"/> renames them all.
/// </summary>
internal sealed class NmrStarReader(StarReader star, StarRestraintTable table, Draft draft)
{
    /// <summary>Marks a chain that is still known only by its number in the assembly.</summary>
    private const string Unnamed = "\0";

    private readonly List<Chain> chains = [];
    private readonly Dictionary<(string? Chain, string? Position), SequenceEntry> entries = [];
    private readonly Dictionary<string, List<Monomer>> monomersByCategory = [];
    private readonly HashSet<(string Chain, int Offset)> pdbOffsets = [];
    private readonly HashSet<(string Chain, int Offset)> authorOffsets = [];

    private string ListName => star.Frame.Length > 0 ? star.Frame : star.Category;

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
            case "bond":
                Func<AtomQuery> first = End(1), second = End(2);
                table.ForEachRow(() => draft.Links.Add((table.Place, first(), second())));
                break;
            case "gen_dist_constraint":
                ReadList(RestraintKind.Distance, "Distance", [End(1), End(2)]);
                break;
            case "torsion_angle_constraint":
                ReadList(RestraintKind.Dihedral, "Angle", [End(1), End(2), End(3), End(4)]);
                break;
            case string other when other.EndsWith("_constraint", StringComparison.Ordinal):
                table.CountList(ListName, "ID");
                break;
        }
    }

    /// <summary>Adds the sequence, and gives every residue that was read its final chain and number.</summary>
    public void Finish()
    {
        foreach ((int index, Chain chain) in chains.DefaultIfEmpty(new Chain("1", "1", null)).Index())
        {
            AddSequence(chain with { Name = chain.Name ?? FastaReader.ChainName(index) });
        }

        foreach (AtomQuery[] end in draft.Lists.SelectMany(list => list.Ends))
        {
            end[0] = Rename(end[0]);
        }

        for (int i = 0; i < draft.Links.Count; i++)
        {
            draft.Links[i] = (draft.Links[i].Place, Rename(draft.Links[i].First), Rename(draft.Links[i].Second));
        }
    }

    private void AddSequence(Chain chain)
    {
        Monomer[] monomers = MonomersOf(chain.Id, chain.Entity);
        string name = monomers is [{ Entry.Chain: { Length: > 0 } own }, ..] ? own : chain.Name!;
        foreach ((Monomer monomer, string code) in monomers.Zip(Numbering(chain.Id, monomers)))
        {
            draft.Sequence.Add(monomer.Entry with { Chain = name, Code = code });
            entries[(Unnamed + chain.Id, $"{monomer.Position}")] = draft.Sequence[^1];
        }
    }

    private AtomQuery Rename(AtomQuery query)
    {
        if (entries.TryGetValue((query.Chain, query.Code), out SequenceEntry? entry))
        {
            return query with { Chain = entry.Chain, Code = entry.Code };
        }

        // Without a sequence in the file, positions are numbers. With one, this position is past its end.
        return query.Chain?.StartsWith(Unnamed, StringComparison.Ordinal) == true
            ? query with { Chain = null, Code = entries.Count == 0 ? query.Code : $"Seq_ID {query.Code}" }
            : query;
    }

    private static void NoteOffset(HashSet<(string, int)> offsets, string chain, string position, string? number)
    {
        if (Numbers.TryParse(position, out int from) && Numbers.TryParse(number, out int to))
        {
            offsets.Add((chain, to - from));
        }
    }

    private Monomer[] MonomersOf(string chain, string entity)
    {
        Monomer[][] tables =
            [Of("chem_comp_assembly", chain), Of("entity_comp_index", entity), Of("entity_poly_seq", entity)];
        return tables.FirstOrDefault(monomers => monomers.Length > 0, []);

        Monomer[] Of(string category, string owner) =>
            [.. monomersByCategory.GetValueOrDefault(category, []).Where(monomer => monomer.Owner == owner)];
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
                table.Place, Text("Auth_asym_ID") ?? "", Text("Auth_seq_ID") ?? "", star.RequiredText(name))
            {
                Linking = Text("Sequence_linking")?.ToLowerInvariant(),
                Variant = Text("Auth_variant_ID"),
                IsCis = Text("Cis_residue")?.ToLowerInvariant() is "yes" or "true",
            })));
    }

    private void ReadList(RestraintKind kind, string quantity, Func<AtomQuery>[] ends)
    {
        int lower = star.Column($"{quantity}_lower_bound_val"), upper = star.Column($"{quantity}_upper_bound_val");
        int combination = star.Column("Combination_ID"), logic = star.Column("Member_logic_code");
        int weight = star.Column("Weight");
        table.ReadList(ListName, kind, Dialect.Iupac, "ID", () =>
            new DraftRow([.. ends.Select(AtomQuery[] (end) => [end()])], star.Number(lower), star.Number(upper))
            {
                Weight = star.Number(weight) ?? 1,
                Combination = star.Text(combination) ?? (star.Text(logic) == "AND" ? "AND" : null),
            });
    }

    private Func<AtomQuery> End(int end)
    {
        int chain = Column("Entity_assembly_ID"), index = Column("Comp_index_ID"), seq = Column("Seq_ID");
        int residue = Column("Comp_ID"), atom = Column("Atom_ID"), pdbNumber = Column("PDB_residue_no");
        int authorChain = Column("Auth_asym_ID"), authorNumber = Column("Auth_seq_ID");
        int authorResidue = Column("Auth_comp_ID"), authorAtom = Column("Auth_atom_ID");
        return () =>
        {
            if ((star.Text(index) ?? star.Text(seq)) is not string position)
            {
                // The author's number may be in another numbering, so it is trusted only with a name to check it by.
                string? name = star.Text(authorResidue);
                return new(
                    star.Text(authorChain), name is null ? null : star.Text(authorNumber), name, star.Text(authorAtom));
            }

            string id = star.Text(chain) ?? "1";
            NoteOffset(pdbOffsets, id, position, star.Text(pdbNumber));
            NoteOffset(authorOffsets, id, position, star.Text(authorNumber));
            return new(Unnamed + id, position, star.Text(residue), star.Text(atom));
        };

        int Column(string name) => star.Column($"{name}_{end}");
    }

    private string? Text(params string[] columns) =>
        columns.Select(name => star.Text(star.Column(name))).FirstOrDefault(text => text is not null);

    private sealed record Chain(string Id, string Entity, string? Name);

    /// <summary>
    /// A residue of an entity or of a chain. Its entry has the author's chain and number, or empty ones.
    /// </summary>
    private sealed record Monomer(string Owner, int Position, SequenceEntry Entry);
}
