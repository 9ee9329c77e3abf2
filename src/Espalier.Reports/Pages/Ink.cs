using OxyPlot;

namespace Espalier.Reports.Pages;

/// <summary>
/// A colour of the style sheet, which differs between light and dark. OxyPlot knows only fixed colours, so it draws
/// with a stand-in, for which the canvas writes the variable.
/// </summary>
internal readonly record struct Ink(string Name, byte Number)
{
    public static readonly Ink Text = new("muted", 1);
    public static readonly Ink Grid = new("rule", 2);
    public static readonly Ink Main = new("main", 3);
    public static readonly Ink Pale = new("pale", 4);
    public static readonly Ink Contrast = new("contrast", 5);
    public static readonly Ink Bad = new("bad", 6);
    public static readonly Ink Accent = new("accent", 7);

    private static readonly Ink[] All = [Text, Grid, Main, Pale, Contrast, Bad, Accent];

    public OxyColor StandIn => OxyColor.FromRgb(1, 2, Number);

    public string Css => $"var(--{Name})";

    /// <summary>The variable that a colour stands in for. Any other colour is not painted.</summary>
    public static string CssOf(OxyColor colour) =>
        Array.Find(All, ink => ink.StandIn == colour) is { Name: not null } found ? found.Css : "none";
}
