using System.CommandLine;
using Espalier.Cli.Shell;

namespace Espalier.Cli.Commands;

internal sealed class FoldCommand(Terminal terminal)
    : EspalierCommand(terminal, "fold", "Fold a protein from NMR restraints.", "espalier fold entry.nef -o ensemble.pdb")
{
    protected override int Run(ParseResult arguments) => throw new UsageException("fold is not built yet");
}
