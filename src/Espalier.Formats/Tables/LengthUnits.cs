namespace Espalier.Formats.Tables;

/// <summary>Units of length. Nothing is converted; they are known only so that two are never mixed.</summary>
internal static class LengthUnits
{
    /// <summary>The symbol of a unit, however it is spelled; null for any other word.</summary>
    public static string? SymbolOf(string word) => word.TrimEnd('.').ToLowerInvariant() switch
    {
        "pm" => "pm",
        "å" or "ang" or "angstrom" or "angstroms" or "ångström" => "Å",
        "nm" or "nanometres" or "nanometers" => "nm",
        "um" or "µm" or "μm" or "micron" or "microns" => "µm",
        "mm" or "millimetres" or "millimeters" => "mm",
        "cm" or "centimetres" or "centimeters" => "cm",
        "dm" => "dm",
        "m" or "metre" or "metres" or "meter" or "meters" => "m",
        "km" or "kms" or "kilometre" or "kilometres" or "kilometer" or "kilometers" => "km",
        "in" or "inch" or "inches" or "\"" or "″" => "in",
        "ft" or "foot" or "feet" or "'" or "′" => "ft",
        "yd" or "yds" or "yard" or "yards" => "yd",
        "mi" or "mile" or "miles" => "mi",
        "nmi" => "nmi",
        "px" or "pixels" => "px",
        _ => null,
    };

    /// <summary>The parts of "12.5 m" or "12.5m"; null unless the cell has a digit first and a unit last.</summary>
    public static (string Number, string Unit)? Split(string cell)
    {
        int end = cell.AsSpan().LastIndexOfAnyInRange('0', '9') + 1;
        if (end == 0 || end == cell.Length || cell[0] is not ((>= '0' and <= '9') or '.' or '-' or '+'))
        {
            return null;
        }

        // "3.8A" is in ångströms, but "3A" is a name.
        string number = cell[..end], word = cell[end..].Trim();
        bool isAngstrom = word == "A" && cell.AsSpan().ContainsAny(' ', '.', ',');
        return (isAngstrom ? "Å" : SymbolOf(word)) is string unit ? (number, unit) : null;
    }
}
