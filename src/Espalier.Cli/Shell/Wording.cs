namespace Espalier.Cli.Shell;

/// <summary>Numbers as people like to read them.</summary>
internal static class Wording
{
    private const double Year = 365.25 * 86400;

    public static string Duration(double seconds) => seconds switch
    {
        < 0.9995 => $"{seconds * 1000:0} ms",
        < 100 => $"{seconds:0.0} s",
        < 6000 => $"{seconds / 60:0} min",
        < 2 * 86400 => $"{seconds / 3600:0.0} h",
        < 2 * Year => $"{seconds / 86400:0} days",
        _ => $"{seconds / Year:G2} years",
    };

    /// <summary>Ascending numbers with their runs joined, as in "0-3,7", which is also how Slurm takes them.</summary>
    public static string Ranges(IEnumerable<int> numbers) => string.Join(',', numbers.Index()
        .GroupBy(entry => entry.Item - entry.Index, entry => entry.Item)
        .Select(run => run.Count() == 1 ? $"{run.First()}" : $"{run.First()}-{run.Last()}"));

    /// <summary>A number with its noun, as in "1 model" and "1,200 models".</summary>
    public static string Count(long count, string singular, string? plural = null) =>
        $"{count:N0} {(count == 1 ? singular : plural ?? singular + "s")}";
}
