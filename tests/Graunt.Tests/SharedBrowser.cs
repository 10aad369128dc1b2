namespace Graunt.Tests;

/// <summary>One browser for all the tests of a class, which run one after another. It starts when first asked for.</summary>
public sealed class SharedBrowser : IAsyncDisposable
{
    private Browser? browser;

    public async ValueTask DisposeAsync()
    {
        if (browser is not null) await browser.DisposeAsync();
    }

    internal async Task<OpenedPage> Open(string path) => await (browser ??= await Browser.Start()).Open(path);
}
