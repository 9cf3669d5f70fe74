namespace Fermata.Cli.Shipping;

/// <summary>Tells whether something in front keeps a page that exports <c>cdn</c>.</summary>
internal static class CacheCheck
{
    // The site gives each such response another value.
    private const string Header = "Fermata-Sent";

    public static bool Concerns(HttpResponseMessage page) => page.Headers.Contains(Header);

    /// <summary>A site with no cache in front works all the same, so that is no failure.</summary>
    public static async Task<(Verdict, string)> RunAsync(Func<Task<HttpResponseMessage>> get)
    {
        // A cache may have several servers, or keep only what has been asked for twice.
        var seen = new HashSet<string>();
        for (var attempt = 0; attempt < 5; attempt++)
        {
            using var response = await get();
            if (response.Headers.TryGetValues(Header, out var values) && !seen.Add(values.First()))
            {
                return (Verdict.Passed, "a cache in front keeps this page's shell.");
            }
        }

        return (
            Verdict.Skipped,
            "the page exports cdn, but is not cached: each request has reached the site. Put a cache in front that follows s-maxage."
        );
    }
}
