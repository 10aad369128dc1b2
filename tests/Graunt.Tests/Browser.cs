using System.Diagnostics;
using System.Net.WebSockets;
using System.Text.Json;

namespace Graunt.Tests;

/// <summary>What a browser made of a report.</summary>
/// <param name="Text">The text that a reader sees, folded tables and charts included.</param>
/// <param name="Charts">The number of charts.</param>
internal sealed record OpenedPage(string Text, int Charts);

/// <summary>Opens reports in headless Chromium, driven through its debugging protocol on loopback.</summary>
internal sealed class Browser : IAsyncDisposable
{
    // A chart is drawn if it has room on the page, and a mark with some size inside its plot area.
    private const string Inspection = """
        document.querySelectorAll('details').forEach(details => details.open = true);
        ({
          text: document.body.innerText,
          scripts: document.scripts.length,
          charts: document.querySelectorAll('figure').length,
          blank: [...document.querySelectorAll('figure')]
            .filter(figure => !(figure.querySelector('svg.chart')?.getBoundingClientRect().height > 50
            && [...figure.querySelectorAll('g[clip-path] > :is(polyline, polygon, rect, circle)')]
              .some(mark => mark.getAttribute('stroke') != '#e6e9ed' && mark.getBBox().width + mark.getBBox().height > 0)))
            .map(figure => figure.firstChild.textContent)
        })
        """;

    private readonly string profile = Directory.CreateTempSubdirectory("graunt-browser-").FullName;
    private readonly CancellationTokenSource patience = new(TimeSpan.FromMinutes(20));
    private readonly ClientWebSocket socket = new();
    private readonly List<JsonElement> events = [];
    private Process? process;
    private string? session;
    private int calls;

    /// <summary>Starts Chromium from PATH. Without it the test is skipped, or fails where CI is true.</summary>
    public static async Task<Browser> Start()
    {
        string[] names = ["chromium", "chromium-browser", "google-chrome", "chrome.exe"];
        string? program = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
            .SelectMany(folder => names.Select(name => Path.Combine(folder, name))).FirstOrDefault(File.Exists);
        Assert.SkipWhen(program is null && Environment.GetEnvironmentVariable("CI") != "true", "Chromium is not on PATH.");
        Assert.NotNull(program);
        var browser = new Browser();
        try
        {
            await browser.Connect(program);
            return browser;
        }
        catch
        {
            await browser.DisposeAsync();
            throw;
        }
    }

    /// <summary>Opens a report, and asserts that it has no error, no script and no blank chart, and that it fetches nothing.</summary>
    public async Task<OpenedPage> Open(string path)
    {
        string address = new Uri(path).AbsoluteUri;
        events.Clear();
        await Call("Page.navigate", new { url = address });
        while (!Events("Page.loadEventFired").Any()) events.Add(await Receive());
        JsonElement page = (await Call("Runtime.evaluate", new { expression = Inspection, returnByValue = true })).GetProperty("result")
            .GetProperty("value");

        Assert.Empty(Events("Log.entryAdded").Concat(Events("Runtime.exceptionThrown")).Select(error => error.ToString()));
        Assert.Equal([address], Events("Network.requestWillBeSent").Select(e => e.GetProperty("request").GetProperty("url").GetString()!)
            .Where(url => !url.StartsWith("data:", StringComparison.Ordinal)));
        Assert.Equal(0, page.GetProperty("scripts").GetInt32());
        Assert.Empty(page.GetProperty("blank").EnumerateArray().Select(title => title.GetString()));
        return new OpenedPage(page.GetProperty("text").GetString()!, page.GetProperty("charts").GetInt32());
    }

    public async ValueTask DisposeAsync()
    {
        socket.Dispose();
        if (process is not null)
        {
            process.Kill(entireProcessTree: true);
            await process.WaitForExitAsync();
            process.Dispose();
        }
        patience.Dispose();
        try
        {
            Directory.Delete(profile, recursive: true);
        }
        catch (IOException)
        {
            // A child of the browser may hold a file a moment longer; the folder is a temporary one.
        }
    }

    private async Task Connect(string program)
    {
        var start = new ProcessStartInfo(program,
        [
            "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
            "--disable-component-update", "--disable-sync", "--remote-debugging-port=0", $"--user-data-dir={profile}", "about:blank",
        ])
        { RedirectStandardError = true };
        // Chromium will not start its sandbox as root.
        if (!OperatingSystem.IsWindows() && Environment.IsPrivilegedProcess) start.ArgumentList.Add("--no-sandbox");
        process = Process.Start(start)!;
        string? line;
        do line = await process.StandardError.ReadLineAsync(patience.Token);
        while (line is not null && !line.StartsWith("DevTools listening on ", StringComparison.Ordinal));
        Assert.True(line is not null, "Chromium stopped before it was ready.");
        _ = process.StandardError.ReadToEndAsync();

        socket.Options.Proxy = null;
        await socket.ConnectAsync(new Uri(line.Split(' ')[^1]), patience.Token);
        string? target = (await Call("Target.createTarget", new { url = "about:blank" })).GetProperty("targetId").GetString();
        session = (await Call("Target.attachToTarget", new { targetId = target, flatten = true })).GetProperty("sessionId").GetString();
        foreach (string domain in new[] { "Runtime", "Log", "Network", "Page" }) await Call(domain + ".enable", new { });
    }

    private IEnumerable<JsonElement> Events(string name) =>
        events.Where(e => e.GetProperty("method").GetString() == name).Select(e => e.GetProperty("params"));

    private async Task<JsonElement> Call(string method, object parameters)
    {
        var request = new Dictionary<string, object> { ["id"] = ++calls, ["method"] = method, ["params"] = parameters };
        if (session is not null) request["sessionId"] = session;
        await socket.SendAsync(JsonSerializer.SerializeToUtf8Bytes(request), WebSocketMessageType.Text, endOfMessage: true, patience.Token);
        while (true)
        {
            JsonElement message = await Receive();
            if (message.TryGetProperty("id", out _)) return message.GetProperty("result");
            events.Add(message);
        }
    }

    private async Task<JsonElement> Receive()
    {
        using var message = new MemoryStream();
        var buffer = new byte[1 << 16];
        WebSocketReceiveResult part;
        do
        {
            part = await socket.ReceiveAsync(buffer, patience.Token);
            message.Write(buffer, 0, part.Count);
        }
        while (!part.EndOfMessage);
        return JsonSerializer.Deserialize<JsonElement>(message.ToArray());
    }
}
