using System.Diagnostics;
using System.Runtime.CompilerServices;
using Microsoft.Playwright;

namespace Espalier.BrowserTests;

/// <summary>One browser and one scratch folder for all tests. The environment names the two executables.</summary>
public sealed class Workbench : IAsyncLifetime
{
    private readonly string folder = Directory.CreateTempSubdirectory("espalier-").FullName;
    private IPlaywright? playwright;
    private IBrowser? browser;

    public static string Example(string name, [CallerFilePath] string caller = "") =>
        Path.GetFullPath(Path.Combine(caller, "../../../examples", name));

    public async ValueTask InitializeAsync()
    {
        playwright = await Playwright.CreateAsync();
        browser = await playwright.Chromium.LaunchAsync(new BrowserTypeLaunchOptions
        {
            ExecutablePath = Setting("CHROMIUM"),
            Args = ["--disable-background-networking", "--disable-component-update", "--enable-unsafe-swiftshader"],
        });
    }

    public async ValueTask DisposeAsync()
    {
        await (browser?.CloseAsync() ?? Task.CompletedTask);
        playwright?.Dispose();
        Directory.Delete(folder, recursive: true);
    }

    public string PathOf(string name) => Path.Combine(folder, name);

    /// <summary>Runs the command in the scratch folder, and fails unless it succeeds.</summary>
    public void Espalier(params string[] arguments)
    {
        using Process process = Process.Start(new ProcessStartInfo(Setting("ESPALIER"), arguments)
        {
            WorkingDirectory = folder,
            RedirectStandardError = true,
        })!;
        string error = process.StandardError.ReadToEnd();
        process.WaitForExit();
        Assert.True(process.ExitCode == 0, error);
    }

    /// <summary>Runs <c>report</c> with the arguments, and opens the page.</summary>
    public async Task<Visit> OpenReport(
        string[] arguments, BrowserNewPageOptions? options = null, string? preamble = null)
    {
        Espalier(["report", .. arguments, "-o", "report.html"]);
        var visit = new Visit(await browser!.NewPageAsync(options));
        await visit.Page.AddInitScriptAsync(preamble ?? ";");
        await visit.Page.GotoAsync(new Uri(PathOf("report.html")).AbsoluteUri);
        return visit;
    }

    private static string Setting(string name) =>
        Environment.GetEnvironmentVariable(name)
        ?? throw new InvalidOperationException($"{name} must name an executable.");
}
