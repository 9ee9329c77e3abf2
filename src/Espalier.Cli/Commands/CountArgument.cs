using System.CommandLine;
using System.Globalization;

namespace Espalier.Cli.Commands;

/// <summary>The size of an instance to generate.</summary>
internal static class CountArgument
{
    public static Argument<int> Of(string description) => new("N")
    {
        Description = description,
        CustomParser = result =>
        {
            string text = result.Tokens[0].Value;
            if (double.TryParse(text, NumberStyles.Float, null, out double count)
                && double.IsInteger(count)
                && count is >= 2 and <= Limits.MaxVertices)
            {
                return (int)count;
            }

            result.AddError($"N is a whole number from 2 to {Limits.MaxVertices}, not '{text}'.");
            return 0;
        },
    };
}
