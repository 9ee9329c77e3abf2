using Espalier.Formats.Tables;
using static Espalier.Formats.Distances.Column;

namespace Espalier.Formats.Distances;

/// <summary>
/// A row that may be the header of a list. Where its names leave a role open, the role goes to the only column whose
/// values could fill it; if there are two, the header does not suffice.
/// </summary>
internal sealed class ListHeader
{
    private readonly List<SampleRow> below;
    private readonly bool isBlankSeparated;
    private readonly bool namesDistance;

    public ListHeader(SampleRow row, TableReader table)
    {
        Line = row.Line;
        below = table.Sample.FindAll(later => later.Line > row.Line && Array.Exists(later.Fields, Cells.IsLength));
        isBlankSeparated = table.Delimiter == ' ';
        Names = HeaderNames.Of(row, table.Delimiter);
        if (HasRowNames())
        {
            Names = ["", .. Names];
        }

        Columns = ColumnNames.Interpret(Names);
        namesDistance = Array.Exists(Columns, column => ColumnNames.IsLength(column) || column == SomeDistance);
        NamesBothIds = Columns.Contains(Id1) && Columns.Contains(Id2);
        ChooseNamedDistance();
        ChooseIds();
        ChooseUnnamedDistance();

        // Words between blanks are more often a title, so each must be accounted for.
        bool isUnderstood = !isBlankSeparated || (namesDistance && NamesBothIds) || !Columns.Contains(Unknown);
        Suffices = isUnderstood && ColumnNames.Suffice(Columns) && FitsRows();
    }

    public int Line { get; }

    public string[] Names { get; }

    public Column[] Columns { get; }

    public bool NamesBothIds { get; }

    public bool Suffices { get; }

    /// <summary>Whether a row has only names, and is no sentence.</summary>
    public static bool IsPossible(SampleRow row, char delimiter)
    {
        string[] names = HeaderNames.Of(row, delimiter);
        return names.Length >= 3
            && Array.TrueForAll(names, name => name is "" || (Cells.IsName(name) && !char.IsAsciiDigit(name[0])))
            && !(delimiter == ' ' && IsProse(names));
    }

    public static bool IsProse(string[] words) => Array.Exists(words, word =>
        word.ToLowerInvariant() is "in" or "of" or "the" or "for" or "and" or "between" or "with" or "on" or "by");

    /// <summary>R leaves the column of row names out of the header.</summary>
    private bool HasRowNames() =>
        below.Count > 0
        && below[0].Filled.Length == Names.Length + 1
        && below[0][0] == "1"
        && below[^1][0] == $"{below.Count}"
        && LengthUnits.SymbolOf(below[0].Filled[^1]) is null;

    private void ChooseNamedDistance()
    {
        if (!Array.Exists(Columns, ColumnNames.IsLength))
        {
            Give(Distance, Find(column => Columns[column] == SomeDistance && HoldsLengths(column)));
        }
    }

    private void ChooseIds()
    {
        Column[] open = [.. ((Column[])[Id1, Id2]).Where(id => !Columns.Contains(id))];
        int[] candidates = Find(column => Columns[column] == SomeId && HoldsIds(column));
        if (candidates.Length < open.Length)
        {
            candidates = Find(column => Columns[column] is SomeId or Unknown && HoldsIds(column));
        }

        if (candidates.Length > open.Length)
        {
            // Beside names, whole numbers are something else, such as a quality.
            candidates = Array.FindAll(candidates, column => !HoldsLengths(column));
        }

        for (int i = 0; i < open.Length && candidates.Length == open.Length; i++)
        {
            Columns[candidates[i]] = open[i];
        }
    }

    private void ChooseUnnamedDistance()
    {
        if (namesDistance)
        {
            return;
        }

        // A graph's only number is its weight, and beside any other it is a weight indeed.
        int[] others = Find(column => Columns[column] is Value or Unknown && HoldsLengths(column));
        bool isNamed = NamesBothIds || others.All(column => Columns[column] == Value);
        if (others.Length == 0)
        {
            Give(Distance, Find(column => Columns[column] == Weight));
        }
        else if (isNamed && !(Columns.Contains(Weight) && Columns[others[0]] == Unknown))
        {
            Give(Distance, others);
        }
    }

    private void Give(Column role, int[] candidates)
    {
        if (candidates is [int only])
        {
            Columns[only] = role;
        }
    }

    private int[] Find(Func<int, bool> condition) => [.. Enumerable.Range(0, Columns.Length).Where(condition)];

    /// <summary>A faulty row or two are for the reader to report, so most rows are enough.</summary>
    private bool Mostly(int column, Func<string, bool> condition) =>
        below.Count == 0 || 2 * below.Count(row => condition(row[column])) > below.Count;

    private bool HoldsLengths(int column) =>
        Mostly(column, Cells.IsLengthOrUnknown) && below.Exists(row => Cells.IsLength(row[column]));

    private bool HoldsIds(int column) => below.TrueForAll(row => row[column] == "" || Cells.CanBeId(row[column]))
        && Mostly(column, Cells.CanBeId);

    private bool FitsRows()
    {
        if (namesDistance && NamesBothIds && !isBlankSeparated)
        {
            return true;
        }

        int missing = below.Count == 0 ? 0 : Names.Length - below.Max(row => row.Filled.Length);
        return (missing <= 0 || !isBlankSeparated) && Mostly(Array.FindIndex(Columns, ColumnNames.IsLength), IsNoName);

        static bool IsNoName(string cell) => Cells.IsLengthOrUnknown(cell) || char.IsAsciiDigit(cell[0]);
    }
}
