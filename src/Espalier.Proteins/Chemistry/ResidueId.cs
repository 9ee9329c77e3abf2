namespace Espalier.Proteins;

/// <summary>What tells one residue from another.</summary>
/// <param name="Chain">The author's name of the chain; empty if the file gives none.</param>
/// <param name="Number">The author's number of the residue.</param>
/// <param name="InsertionCode">The letter after the number, as in 24B; usually empty.</param>
public readonly record struct ResidueId(string Chain, int Number, string InsertionCode = "")
{
    /// <summary>The residue as messages name it: <c>A:24B</c>, or <c>24B</c> without a chain.</summary>
    public override string ToString() => $"{Chain}{(Chain is null or "" ? "" : ":")}{Number}{InsertionCode}";
}
