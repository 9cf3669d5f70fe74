using System.Collections.Concurrent;

namespace Fermata.Tests.Services;

public sealed class KestrelLikeMinimalApisTests(World world) : LikeMinimalApisTests(world.OnKestrel);

/// <summary>Asks for the same routes as pages and as minimal APIs, under the same guards. The API's answer is the right one.</summary>
public class LikeMinimalApisTests(World world)
{
    private static readonly string[] Means = ["path", "values", "metadata", "resource", "fallback", "filter"];

    // Each page has an action of its own.
    private static readonly (string Route, string Url)[] Pages =
    [
        ("/orgs/{org}", "/orgs/acme"),
        ("/orgs/{org}/settings", "/orgs/acme/settings"),
        ("/orgs/{org}/files/{**path:minlength(1)}", "/orgs/acme/files/a/b"),
        ("/club", "/club"),
        ("/club/board", "/club/board"),
    ];

    private static readonly string[] Urls =
    [
        .. Pages.Select(page => page.Url),
        .. "/ /nowhere /orgs/other /orgs/other/settings /orgs/other/files/a /ORGS/%61cme/Settings/ /old/acme/settings /old/acme".Split(
            ' '
        ),
    ];

    [Fact]
    public async Task SeededGuardsAndVisitors_EachActionAtEachUrl_RunsOnlyWhereItsPagesTwinLetsThemIn()
    {
        var site = await world.FencesAsync();
        string[] visitors =
        [
            await site.SignInAsync("ada/admin"),
            await site.SignInAsync("bob/customer"),
            "Cookie: a=1",
        ];
        var forms = await Task.WhenAll(Pages.Select(page => site.GetAsync(page.Url, visitors[0])));
        var differences = new ConcurrentBag<string>();
        var ran = 0;

        await Parallel.ForAsync(
            0,
            20 * Urls.Length,
            new ParallelOptions { MaxDegreeOfParallelism = 8 },
            async (seed, _) =>
            {
                var random = new Random(seed);
                var url = Urls[seed % Urls.Length];
                var visitor = random.Next(visitors.Length);
                string[] headers =
                [
                    visitors[visitor],
                    $"Use: {string.Join(',', Means.Where(_ => random.Next(5) == 0))}",
                ];
                var twin = await site.PostAsync(url, null, [.. headers, "Host: twin.example"]);
                var admitted = twin.Status == HttpStatusCode.OK ? twin.Text.Split(' ') : [""];
                if (url != "/")
                {
                    Compare(
                        "the page",
                        twin.Status == HttpStatusCode.OK,
                        (await site.GetAsync(url, headers)).Status == HttpStatusCode.OK
                    );
                }

                foreach (var (page, form) in Pages.Zip(forms))
                {
                    var location = (await site.PostAsync(url, Forms.From(form), headers)).Header("Location");
                    var ranFor =
                        location?.StartsWith("/?ran-for=", StringComparison.Ordinal) == true
                            ? location.Split('=')[1]
                            : null;
                    Compare($"the action of {page.Route}", admitted[0] == page.Route ? admitted[1] : null, ranFor);
                    Interlocked.Add(ref ran, ranFor is null ? 0 : 1);
                }

                void Compare<T>(string what, T expected, T actual)
                {
                    if (!Equals(expected, actual))
                    {
                        differences.Add(
                            $"Seed {seed}: {what} at {url}, for visitor {visitor} with {headers[1]}, gave '{actual}' and not '{expected}'."
                        );
                    }
                }
            }
        );

        Assert.True(differences.IsEmpty, $"{differences.Count} differ.\n{string.Join('\n', differences.Take(8))}");
        Assert.InRange(ran, 80, 200);
    }
}
