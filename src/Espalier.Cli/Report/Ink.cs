using OxyPlot;

namespace Espalier.Cli.Report;

/// <summary>
/// A colour of the style sheet, which differs between light and dark. OxyPlot knows only fixed colours, so it draws
/// with a stand-in, which is then replaced by the variable.
/// </summary>
internal readonly record struct Ink(string Name, byte Number)
{
    public static readonly Ink Text = new("muted", 1);
    public static readonly Ink Grid = new("rule", 2);
    public static readonly Ink Main = new("main", 3);
    public static readonly Ink Pale = new("pale", 4);
    public static readonly Ink Contrast = new("contrast", 5);
    public static readonly Ink Bad = new("bad", 6);
    public static readonly Ink Symmetry = new("symmetry", 7);

    public OxyColor StandIn => OxyColor.FromRgb(1, 2, Number);

    public string Css => $"var(--{Name})";

    public static string ReplaceStandIns(string svg) => new[] { Text, Grid, Main, Pale, Contrast, Bad, Symmetry }
        .Aggregate(svg, (text, ink) => text.Replace($"rgb(1,2,{ink.Number})", ink.Css));
}
