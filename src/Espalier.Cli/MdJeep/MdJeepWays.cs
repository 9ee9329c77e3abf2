using Espalier.Formats;
using Espalier.Formats.Solutions;
using Espalier.Rigidity;

namespace Espalier.Cli.MdJeep;

/// <summary>What MD-jeep's flags ask for and the library does not offer.</summary>
internal static class MdJeepWays
{
    /// <summary>The options for <c>-sym 1</c> or <c>-sym 2</c>, which search one mirror half of the tree.</summary>
    public static SolverOptions InHalf(SolverOptions options, string? half) =>
        options with { MirrorHalf = half switch { "1" => 1, "2" => -1, _ => 0 } };

    public static bool IsConsecutive(Instance instance) => Axioms.FindDefect(instance) is null;

    /// <summary>Writes all solutions, or only the best, as MD-jeep's text or its kind of PDB.</summary>
    public static SolutionWriter OpenWriter(string path, Instance instance, bool isPdb, bool writesAll) =>
        SolutionWriter.Create(path, instance, stream => writesAll
            ? new MdJeepFormat(stream, instance, isPdb, numbersModels: true)
            : new BestOnly(new MdJeepFormat(stream, instance, isPdb, numbersModels: false), instance));

    /// <summary>
    /// Writes only the solution with the least mean error, the first of those that rounding alone sets apart.
    /// </summary>
    private sealed class BestOnly(ISolutionFormat format, Instance instance) : ISolutionFormat
    {
        private readonly double noise = Tolerances.Of(instance).Polished;
        private (Embedding? Solution, double Error) kept = (null, double.PositiveInfinity);

        public int? Decimals => format.Decimals;

        public void Write(Embedding solution)
        {
            double error = Verifier.Check(instance, solution).MeanError;
            if (error < kept.Error - noise)
            {
                kept = (solution, error);
            }
        }

        public void Finish()
        {
            if (kept.Solution is not null)
            {
                format.Write(kept.Solution);
            }

            format.Finish();
        }
    }
}
