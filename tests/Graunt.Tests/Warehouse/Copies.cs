using System.Text.Json;

namespace Graunt.Tests.Warehouse;

/// <summary>The same rows in a table and in a file.</summary>
internal sealed record Copies(string Address, string File)
{
    public string As(string user) => Address.Replace("://", $"://{user}@", StringComparison.Ordinal);

    /// <summary>Asserts that two results have the same shape and text, and numbers within a relative tolerance plus a floor.</summary>
    public static void AssertSame(JsonElement expected, JsonElement actual, double tolerance = 1e-9, double floor = 1e-12, string path = "")
    {
        Assert.True(expected.ValueKind == actual.ValueKind, $"{path}: {expected} against {actual}");
        switch (expected.ValueKind)
        {
            case JsonValueKind.Object:
                Assert.Equal(expected.EnumerateObject().Select(p => p.Name), actual.EnumerateObject().Select(p => p.Name));
                foreach (JsonProperty p in expected.EnumerateObject())
                    AssertSame(p.Value, actual.GetProperty(p.Name), tolerance, floor, $"{path}.{p.Name}");
                break;
            case JsonValueKind.Array:
                Assert.Equal(expected.GetArrayLength(), actual.GetArrayLength());
                foreach ((JsonElement one, JsonElement other) in expected.EnumerateArray().Zip(actual.EnumerateArray()))
                    AssertSame(one, other, tolerance, floor, path);
                break;
            case JsonValueKind.Number:
                (double a, double b) = (expected.GetDouble(), actual.GetDouble());
                Assert.True(Math.Abs(a - b) <= (tolerance * Math.Abs(a)) + floor, $"{path}: {a} against {b}");
                break;
            default:
                Assert.Equal(expected.ToString(), actual.ToString());
                break;
        }
    }

    /// <summary>Exposes both, and asserts that every number and the kinds of warning agree.</summary>
    public (JsonResult Local, JsonResult Remote) AssertExposedAlike(params string[] options)
    {
        JsonResult local = Workspace.Json(["expose", File, .. options]), remote = Workspace.Json(["expose", Address, .. options]);
        AssertSame(local.Root.GetProperty("statistics"), remote.Root.GetProperty("statistics"));
        AssertSame(local.Root.GetProperty("tables"), remote.Root.GetProperty("tables"));
        Assert.Equal(local.WarningCodes.Distinct().Order(), remote.WarningCodes.Distinct().Order());
        return (local, remote);
    }
}
