using Espalier.Formats.Restraints.Drafts;
using Espalier.Proteins;
using Espalier.Proteins.Chemistry;

namespace Espalier.Formats.Restraints.Readers;

/// <summary>The lists of a section, made as they are needed: one for each kind, and for each alignment.</summary>
internal sealed class SectionLists(Section section, Draft draft, Dialect dialect)
{
    private readonly Dictionary<(RestraintKind Kind, string Name), DraftList> lists = [];

    public DraftList Of(RestraintKind kind) => Find(kind, section.Name);

    public DraftList OfCouplings(string tensor) =>
        Find(RestraintKind.Rdc, tensor == "1" ? section.Name : $"{section.Name} ({tensor})");

    private DraftList Find(RestraintKind kind, string name)
    {
        if (!lists.TryGetValue((kind, name), out DraftList? list))
        {
            list = draft.AddList(name, kind, dialect);
            lists[(kind, name)] = list;
        }

        return list;
    }
}
