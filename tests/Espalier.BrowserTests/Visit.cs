using System.Collections.Concurrent;
using Microsoft.Playwright;

namespace Espalier.BrowserTests;

/// <summary>
/// An open page. Closing it fails the test if the page logged an error, opened a dialog or made a request.
/// </summary>
public sealed class Visit : IAsyncDisposable
{
    private const string Decode = """
        async (png) => {
          const image = await createImageBitmap(new Blob([Uint8Array.fromBase64(png)]));
          const context = new OffscreenCanvas(image.width, image.height).getContext("2d");
          context.drawImage(image, 0, 0);
          return context.getImageData(0, 0, image.width, image.height).data;
        }
        """;

    /// <summary>
    /// Counts the pixels of a picture that have a strong colour, which neither theme's background has.
    /// </summary>
    private const string CountColoured = $$"""
        async (png) => {
          const rgba = await ({{Decode}})(png);
          const isColoured = (i) => Math.max(...rgba.subarray(i, i + 3)) - Math.min(...rgba.subarray(i, i + 3)) > 50;
          return rgba.filter((_, i) => i % 4 === 0 && isColoured(i)).length;
        }
        """;

    /// <summary>Counts the pixels in the colour of ambiguous points, the only one that is short of green.</summary>
    private const string CountPurple = $$"""
        async (png) => {
          const rgba = await ({{Decode}})(png);
          return rgba.filter((red, i) => i % 4 === 0 && Math.min(red, rgba[i + 2]) - rgba[i + 1] > 40).length;
        }
        """;

    /// <summary>
    /// Counts the pixels that visibly differ between two pictures. Drawing a view again may round a shade otherwise.
    /// </summary>
    private const string CountChanged = $$"""
        async (pngs) => {
          const [before, after] = await Promise.all(pngs.map({{Decode}}));
          const hasChanged = (i) => [i, i + 1, i + 2].some((at) => Math.abs(before[at] - after[at]) > 8);
          return before.filter((_, i) => i % 4 === 0 && hasChanged(i)).length;
        }
        """;

    private readonly ConcurrentQueue<string> faults = new();

    public Visit(IPage page)
    {
        Page = page;
        page.PageError += (_, error) => faults.Enqueue(error);
        page.Dialog += (_, dialog) => faults.Enqueue($"dialog: {dialog.Message}");
        page.Console += (_, message) => NoteIf(message.Type == "error", message.Text);
        page.Request += (_, request) => NoteIf(!request.IsNavigationRequest, $"request: {request.Url}");
    }

    public IPage Page { get; }

    public Task<byte[]> Stage() => Page.Locator(".stage").ScreenshotAsync();

    public async Task<int> ColouredPixels() =>
        await Page.EvaluateAsync<int>(CountColoured, Convert.ToBase64String(await Stage()));

    public async Task<int> PurplePixels() =>
        await Page.EvaluateAsync<int>(CountPurple, Convert.ToBase64String(await Stage()));

    public async Task<int> PixelsChangedSince(byte[] earlier) =>
        await Page.EvaluateAsync<int>(CountChanged, Array.ConvertAll([earlier, await Stage()], Convert.ToBase64String));

    public async ValueTask DisposeAsync()
    {
        await Page.CloseAsync();
        Assert.Empty(faults);
    }

    private void NoteIf(bool isFault, string fault)
    {
        if (isFault)
        {
            faults.Enqueue(fault);
        }
    }
}
