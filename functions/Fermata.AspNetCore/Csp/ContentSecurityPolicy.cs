using System.Text.RegularExpressions;
using Fermata.Bundles;
using Fermata.Configuration;
using Microsoft.Extensions.Primitives;

namespace Fermata.Csp;

/// <summary>The policy of every page: hashes for a shell's scripts, and a nonce for those that follow it.</summary>
internal sealed partial class ContentSecurityPolicy
{
    // React writes style attributes, so styles stay open. Scripts are what this policy is for.
    private const string Defaults =
        "default-src 'self'; img-src 'self' data:; style-src 'self' 'unsafe-inline'; object-src 'none'; base-uri 'none'; frame-ancestors 'self'; script-src 'self'";

    // React rebuilds server stacks with eval. Vite's client uses a worker, style elements and a socket, as dotnet watch's does.
    private const string Development =
        "script-src 'unsafe-eval'; worker-src blob:; style-src 'unsafe-inline'; connect-src ws://localhost:* wss://localhost:* ws://127.0.0.1:*";

    private readonly string _additions;
    private readonly string? _own;

    public ContentSecurityPolicy(FermataOptions options, Bundle bundle)
    {
        _additions =
            $"{options.Csp.Sources};{bundle.Manifest.Policy};{(bundle.Manifest.Development ? Development : "")}";
        var own = new Policy(Defaults);
        foreach (var (directive, sources) in Policy.Parse(_additions))
        {
            own.Allow(directive, sources);
        }

        _own = options.Csp.Enabled ? own.ToString() : null;
    }

    /// <summary>To be called before all middleware, so that the page's policy is made when the app has set its own.</summary>
    public static void Watch(HttpContext context) => context.Response.OnStarting(Finish, context);

    public void Apply(HttpResponse response, string? scriptHashes, string? nonce)
    {
        if (_own is not null)
        {
            var scripts = nonce is null ? $"{scriptHashes}" : $"'nonce-{nonce}' {scriptHashes}";
            response.HttpContext.Features.Set(new PageScripts(this, scripts));
        }
    }

    /// <summary>For a document that many visitors get. A nonce of the app's would be no secret there, so it is taken out.</summary>
    public void ApplyShared(HttpResponse response, string scriptHashes)
    {
        Apply(response, scriptHashes, nonce: null);
        response.HttpContext.Features.Set(new SharedDocument());
    }

    /// <summary>For a view with an island in development, where the app's policy would keep edits and styles from it.</summary>
    public static void AllowVite(HttpResponse response) => response.HttpContext.Features.Set(new ViewWithVite());

    private static string? WithVite(string? text)
    {
        var policy = new Policy(text ?? "");
        foreach (
            var (directive, sources) in Policy.Parse(Development).Where(directive => policy.Governs(directive.Name))
        )
        {
            policy.Allow(directive, sources);
        }

        return policy.ToString();
    }

    private static Task Finish(object state)
    {
        var context = (HttpContext)state;
        var headers = context.Response.Headers;
        AddPageNeeds(context, headers);
        if (context.Features.Get<SharedDocument>() is not null)
        {
            headers.ContentSecurityPolicy = headers.ContentSecurityPolicy.Select(WithoutNonces).ToArray();
            headers.ContentSecurityPolicyReportOnly = headers
                .ContentSecurityPolicyReportOnly.Select(WithoutNonces)
                .ToArray();
        }

        return Task.CompletedTask;
    }

    private static string? WithoutNonces(string? policy) => Nonce().Replace(policy ?? "", "");

    [GeneratedRegex(@"\s'nonce-[^']*'", RegexOptions.IgnoreCase)]
    private static partial Regex Nonce();

    private static void AddPageNeeds(HttpContext context, IHeaderDictionary headers)
    {
        if (context.Features.Get<ViewWithVite>() is not null)
        {
            headers.ContentSecurityPolicy = headers.ContentSecurityPolicy.Select(WithVite).ToArray();
        }

        var page = context.Features.Get<PageScripts>();
        if (page is null)
        {
            return;
        }

        var (policy, scripts) = page;
        headers.ContentSecurityPolicy =
            headers.ContentSecurityPolicy.Count == 0
                ? $"{policy._own} {scripts}".TrimEnd()
                : policy.Merge(headers.ContentSecurityPolicy, scripts, withDefaults: true);
        headers.ContentSecurityPolicyReportOnly = policy.Merge(
            headers.ContentSecurityPolicyReportOnly,
            scripts,
            withDefaults: false
        );
    }

    /// <summary>A nonce or a hash would turn 'unsafe-inline' off, for the app's scripts too.</summary>
    private static void AllowScripts(Policy policy, string directive, string scripts)
    {
        policy.Allow(directive, ["'self'"]);
        var sources = policy[directive]!;

        // A stored shell cannot give its script element a nonce. The sources that 'strict-dynamic' had voided must stay void.
        if (sources.Remove("'strict-dynamic'"))
        {
            sources.RemoveAll(source => source == "'unsafe-inline'" || !source.StartsWith('\''));
        }

        var namesScripts = sources.Exists(source =>
            source.StartsWith("'nonce-", StringComparison.Ordinal)
            || source.StartsWith("'sha", StringComparison.Ordinal)
        );
        if (namesScripts || !sources.Contains("'unsafe-inline'"))
        {
            sources.AddRange(scripts.Split(' ', StringSplitOptions.RemoveEmptyEntries));
        }
    }

    /// <summary>Browsers enforce every policy that they get, so each of the app's must let the page run.</summary>
    private StringValues Merge(StringValues ofApp, string scripts, bool withDefaults)
    {
        if (ofApp.Count == 0)
        {
            return ofApp;
        }

        return ofApp
            .SelectMany(header => header!.Split(','))
            .Select(text => Merge(new Policy(text), scripts, withDefaults))
            .ToArray();
    }

    private string Merge(Policy policy, string scripts, bool withDefaults)
    {
        var lacking = Policy
            .Parse(withDefaults ? Defaults : "")
            .Where(directive => !policy.Governs(directive.Name))
            .ToList();

        // Last, or the others would start with its sources.
        foreach (var (directive, sources) in lacking.OrderBy(directive => directive.Name == "default-src"))
        {
            policy.Allow(directive, sources);
        }

        foreach (var (directive, sources) in Policy.Parse($"style-src 'self'; connect-src 'self'; {_additions}"))
        {
            var isNewRule = withDefaults && !directive.EndsWith("-src", StringComparison.Ordinal);
            if (policy.Governs(directive) || isNewRule)
            {
                policy.Allow(directive, sources);
            }
        }

        foreach (var directive in ((string[])["script-src", "script-src-elem"]).Where(policy.Governs))
        {
            AllowScripts(policy, directive, scripts);
        }

        return policy.ToString();
    }

    private sealed record ViewWithVite;

    private sealed record SharedDocument;

    private sealed record PageScripts(ContentSecurityPolicy Policy, string Sources);
}
