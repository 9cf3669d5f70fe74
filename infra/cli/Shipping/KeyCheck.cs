using System.Net;

namespace Fermata.Cli.Shipping;

/// <summary>Tells whether the routes that need a key refuse a caller without one.</summary>
internal static class KeyCheck
{
    public static async Task<(Verdict, string)> RunAsync(
        HttpClient http,
        Uri site,
        bool expectsKeys,
        CancellationToken stop
    )
    {
        if (!expectsKeys)
        {
            return (Verdict.Skipped, "a local site checks keys only with --enableAuth.");
        }

        foreach (var route in (string[])["status", "revalidate", "render/none", "prerender"])
        {
            var path = $"/_fermata/{route}";
            using var request = new HttpRequestMessage(
                route == "status" ? HttpMethod.Get : HttpMethod.Post,
                new Uri(site, path)
            );
            using var response = await http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, stop);

            // A site on ASP.NET Core need not have these routes, and its sign-in may be a redirect.
            if (route == "status" && response.StatusCode == HttpStatusCode.NotFound)
            {
                return (Verdict.Passed, "the site has no keyed routes.");
            }

            var wasSentAway = response.RequestMessage!.RequestUri!.AbsolutePath != path;
            if (
                !wasSentAway
                && response.StatusCode
                    is not (HttpStatusCode.Unauthorized or HttpStatusCode.Forbidden or HttpStatusCode.Redirect)
            )
            {
                return (
                    Verdict.Failed,
                    $"{path} answers {(int)response.StatusCode} without a key. Does a proxy add one, or is the host not checking?"
                );
            }
        }

        return (Verdict.Passed, "the keyed routes refuse a caller without a key.");
    }
}
