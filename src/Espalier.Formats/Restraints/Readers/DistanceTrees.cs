using Espalier.Formats.Restraints.Drafts;
using Espalier.Formats.Structures;
using Espalier.Proteins;
using Espalier.Proteins.Chemistry;

namespace Espalier.Formats.Restraints.Readers;

/// <summary>
/// NMR-STAR's older form of distances, in three tables of any order. A restraint is a tree of OR and AND, whose leaves
/// each have the atoms of two members, and limits.
/// </summary>
internal sealed class DistanceTrees(StarReader star, StarRestraintTable table)
{
    private readonly OrderedDictionary<(string List, string Id), Tree> trees = [];

    public void ReadNodes() => ReadRows("Constraint_ID", tree =>
    {
        if (Text("Logic_operation") is string operation)
        {
            tree.Operations.Add(operation.ToUpperInvariant());
        }
    });

    public void ReadMembers(Func<AtomQuery> atom) => ReadRows("Tree_node_member_constraint_ID", tree =>
        tree.Members.Add((Text("Tree_node_member_node_ID") ?? "", Text("Constraint_tree_node_member_ID"), atom())));

    public void ReadValues() => ReadRows("Constraint_ID", tree =>
    {
        double? lower = Number("Distance_lower_bound_val"), upper = Number("Distance_upper_bound_val");
        tree.Values[Text("Tree_node_ID") ?? ""] = new DraftRow([], lower, upper, Number("Weight") ?? 1);
    });

    public void AddTo(Draft draft)
    {
        foreach (IGrouping<string, KeyValuePair<(string List, string Id), Tree>> list in trees.GroupBy(t => t.Key.List))
        {
            draft.AddList(list.Key, RestraintKind.Distance, Dialect.Iupac).Restraints
                .AddRange(list.Select(tree => RestraintOf(tree.Key.Id, tree.Value)));
        }
    }

    private static DraftRestraint RestraintOf(string id, Tree tree)
    {
        // Limits that only one node has are those of all.
        DraftRow shared = tree.Values.Count == 1 ? tree.Values.Values.First() : new DraftRow([], null, null);
        List<DraftRow> rows =
        [
            .. from leaf in tree.Members.GroupBy(member => member.Node)
               select tree.Values.GetValueOrDefault(leaf.Key, shared) with
               {
                   Ends = [.. leaf.GroupBy(member => member.End, member => member.Atom).Select(end => end.ToArray())],
                   Combination = tree.Operations.Contains("AND") ? "AND" : null,
               },
        ];
        return new DraftRestraint(id, tree.Place, rows)
        {
            Flaw = tree.Operations.Count > 1 ? new Flaw("both OR and AND in its tree")
                : rows.Count == 0 || rows.Exists(row => row.Ends.Length != 2) ? new Flaw("other than two members")
                : null,
        };
    }

    private void ReadRows(string idColumn, Action<Tree> read)
    {
        int id = star.RequiredColumn(idColumn);
        table.ForEachRow(() =>
        {
            string list = star.Frame.Length > 0 ? star.Frame : $"dist_constraint {Text("Distance_constraint_list_ID")}";
            (string, string) key = (list.TrimEnd(), star.RequiredText(id));
            trees.TryAdd(key, new Tree(table.Place));
            read(trees[key]);
        });
    }

    private string? Text(string column) => star.Text(star.Column(column));

    private double? Number(string column) => star.Number(star.Column(column));

    private sealed record Tree(Place Place)
    {
        public HashSet<string> Operations { get; } = [];

        public List<(string Node, string? End, AtomQuery Atom)> Members { get; } = [];

        /// <summary>The limits and weight of each node.</summary>
        public Dictionary<string, DraftRow> Values { get; } = [];
    }
}
