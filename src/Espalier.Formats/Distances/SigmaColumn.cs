using System.Text;
using Espalier.Formats.Tables;
using Espalier.Formats.Text;

namespace Espalier.Formats.Distances;

/// <summary>The column of a list that weights a best fit: standard deviations σ, or weights 1/σ².</summary>
internal sealed class SigmaColumn
{
    private readonly Reading reading;
    private readonly bool holdsWeights;
    private readonly List<double> sigmas = [];
    private (string Symbol, int Line)? unit;
    private Tally missing;
    private Tally weightless;

    private SigmaColumn(Reading reading, int index, int headerLine)
    {
        this.reading = reading;
        Index = index;
        (Column role, string? name) = reading.Columns[index];
        holdsWeights = role == Column.Weight;
        if (holdsWeights || name is null)
        {
            return;
        }

        if (ColumnNames.SaysSquared(name) || ColumnNames.SaysRelative(name))
        {
            throw reading.Error(headerLine, $"the column '{name}' is no length; give σ in the unit of the distances");
        }

        if (HeaderNames.UnitOf(name) is string symbol)
        {
            unit = (symbol, headerLine);
        }
    }

    public int Index { get; }

    private string Noun => holdsWeights ? "weight" : "standard deviation";

    /// <summary>Chooses among the columns of the <paramref name="reading"/>. Null if none is to be used.</summary>
    public static SigmaColumn? Choose(Reading reading, int headerLine)
    {
        if (!reading.Options.IsForFit || HasBounds(reading))
        {
            return null;
        }

        int[] candidates = Find(reading, Column.Sigma);
        if (candidates.Length == 0)
        {
            candidates = Find(reading, Column.Weight);
        }

        if (candidates.Length > 1)
        {
            throw reading.Error(
                headerLine,
                $"columns {candidates[0] + 1} and {candidates[1] + 1} could both weight the fit; "
                    + "choose with --columns, as in \"i j distance sigma ignore\"");
        }

        reading.WeightingColumn = candidates is [int only] ? only : null;
        return reading.WeightingColumn is int index ? new SigmaColumn(reading, index, headerLine) : null;
    }

    public static bool IsInRange(double sigma) => sigma is >= 1 / Limits.MaxLength and <= Limits.MaxLength;

    /// <summary>What to add to the warning that a column is not used.</summary>
    public static string WhyUnused(Reading reading, int column) =>
        !CouldWeight(reading.Columns[column]) ? ""
        : HasBounds(reading) ? ", as --best-fit weights only distances that are no intervals"
        : reading.Options.IsForFit ? ", as the standard deviations weight the fit"
        : " without --best-fit";

    /// <summary>The number in a cell, or NaN if it has none.</summary>
    public double Parse(ReadOnlySpan<byte> cell, NumberReader numbers, int line)
    {
        if (numbers.TryRead(cell, out double value))
        {
            return value;
        }

        if (Cells.IsUnknown(cell))
        {
            return double.NaN;
        }

        if (holdsWeights || LengthUnits.Split(Decoding.ToText(cell)) is not (string number, string symbol))
        {
            throw numbers.NotANumber(cell);
        }

        unit ??= (symbol, line);
        return symbol == unit.Value.Symbol
            ? numbers.Read(Encoding.UTF8.GetBytes(number))
            : throw reading.Error(line, $"the standard deviations are in {unit.Value.Symbol} and {symbol}; use one");
    }

    /// <summary>Whether a row has a weight of 0, and is counted as left out for that.</summary>
    public bool LeavesOut(double value, int line)
    {
        bool isWeightless = holdsWeights && value == 0;
        if (isWeightless)
        {
            weightless.Add(line);
        }

        return isWeightless;
    }

    /// <summary>Takes the value of the row that has just become an edge.</summary>
    public void Add(double value, int line)
    {
        if (double.IsNaN(value))
        {
            missing.Add(line);
            return;
        }

        double sigma = holdsWeights ? 1 / Math.Sqrt(value) : value;
        if (!IsInRange(sigma))
        {
            throw reading.Error(
                line, value > 0 ? $"a {Noun} of {value} is out of range" : $"a {Noun} must be positive, not {value}");
        }

        sigmas.Add(sigma);
    }

    /// <summary>The σ of each edge, or null if the column is empty. The distances' unit must be known.</summary>
    public List<double>? Finish()
    {
        reading.LeaveOut(weightless, "row", "with a weight of 0");
        if (sigmas.Count == 0)
        {
            reading.Warn(missing.FirstLine, $"no row has a {Noun}, so all count alike");
            return null;
        }

        if (missing.Count > 0)
        {
            throw reading.Error(
                missing.FirstLine, $"the {Noun} is missing, and a guess would change the fit; give one in every row");
        }

        if (unit is (string symbol, int line) && symbol != reading.Unit)
        {
            throw reading.Error(line, $"the standard deviations are in {symbol}, but " + (reading.Unit is null
                ? "the distances name no unit; write both in one unit, and name it for both or for neither"
                : $"the distances are in {reading.Unit}; write both in one unit"));
        }

        return sigmas;
    }

    private static bool HasBounds(Reading reading) =>
        reading.Columns.Exists(column => column.Role is Column.Lower or Column.Upper);

    private static bool CouldWeight((Column Role, string? Name) column) =>
        column.Role == Column.Weight
        || (column.Role == Column.Sigma && (column.Name is null || !ColumnNames.IsOfSomethingElse(column.Name)));

    private static int[] Find(Reading reading, Column role) =>
    [
        .. Enumerable.Range(0, reading.Columns.Count)
            .Where(column => reading.Columns[column].Role == role && CouldWeight(reading.Columns[column])),
    ];
}
