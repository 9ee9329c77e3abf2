using Espalier.Formats.Text;

namespace Espalier.Formats.Tables;

/// <summary>
/// Notices that 1.200 beside 900 may be 1200: every mark has three digits after it, and the numbers without one are
/// much larger than those with one, where they should be the smaller.
/// </summary>
internal sealed class ThousandsDoubt
{
    private const double MuchLarger = 10;

    /// <summary>Programs write this for "no bound".</summary>
    private const double Placeholder = 999;

    private (int Line, string Text, double Value)? leastMarked;
    private double greatestPlain;
    private bool isSettled;

    /// <summary>The doubt in words, with its line; null if there is none.</summary>
    public (int Line, string Cause)? Doubt =>
        !isSettled && leastMarked is (int line, string text, double value) && greatestPlain >= MuchLarger * value
            ? (line, $"'{text}' beside {greatestPlain} may be {value} or {Math.Round(1000 * value)}")
            : null;

    public void Observe(ReadOnlySpan<byte> field, double value, int line)
    {
        if (isSettled || Math.Abs(value) == Placeholder)
        {
            return;
        }

        value = Math.Abs(value);
        int mark = field.IndexOfAny((byte)'.', (byte)',');
        if (mark < 0)
        {
            greatestPlain = Math.Max(greatestPlain, value);
            isSettled = value >= 1000;
        }
        else if (field.Length - mark != 4 || value is < 1 or >= 1000)
        {
            isSettled = true;
        }
        else if (leastMarked is null || value < leastMarked.Value.Value)
        {
            leastMarked = (line, Decoding.ToText(field), value);
        }
    }
}
