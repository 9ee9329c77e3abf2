namespace Espalier.Reports.Pages;

/// <summary>The files that the build embeds. They are read only when a page is written.</summary>
internal static class Assets
{
    public static Html Style => Read("report.css")!.Value;

    public static Html Script => Read("report.js")!.Value;

    /// <summary>Our 3D view, which needs the <see cref="Viewer"/>.</summary>
    public static Html SpaceScript => Read("space.js")!.Value;

    /// <summary>3Dmol.js, or null in a build made without npm.</summary>
    public static Html? Viewer => Read("3Dmol.js");

    /// <summary>The notices that must go with each copy of the viewer.</summary>
    public static IEnumerable<(string Title, string Text)> ViewerLicences =>
        from name in typeof(Assets).Assembly.GetManifestResourceNames().Order(StringComparer.Ordinal)
        where name.StartsWith("licence", StringComparison.Ordinal)
        select (name, Read(name)!.Value.Markup);

    private static Html? Read(string name)
    {
        using Stream? stream = typeof(Assets).Assembly.GetManifestResourceStream(name);
        return stream is null ? null : new Html(new StreamReader(stream).ReadToEnd());
    }
}
