using Fermata.Assets;
using Fermata.Bundles;
using Fermata.Configuration;
using Microsoft.AspNetCore.Http.Metadata;
using Microsoft.AspNetCore.Routing.Matching;

namespace Fermata.Registration;

/// <summary>
/// The not-found page and the files of public/ have routes that fit every path. In an app with routes of its own, that would turn
/// the 405 for a wrong method and the 415 for a wrong body into 404, and the 404 for an unknown path into 405. So they are left
/// out of such requests.
/// </summary>
internal sealed class UnmatchedPaths(IServiceProvider services, HostTraits host) : MatcherPolicy, INodeBuilderPolicy
{
    // Before the HTTP method's policy, which then decides as it did without Fermata.
    public override int Order => -1500;

    public bool AppliesToEndpoints(IReadOnlyList<Endpoint> endpoints) => !host.OwnPipeline && endpoints.Any(FitsAll);

    public IReadOnlyList<PolicyNodeEdge> GetEdges(IReadOnlyList<Endpoint> endpoints)
    {
        Endpoint[] others = [.. endpoints.Where(endpoint => !FitsAll(endpoint))];
        var methods = others.Select(endpoint => endpoint.Metadata.GetMetadata<IHttpMethodMetadata>()?.HttpMethods);
        // Null if any method may find a route here, or none does.
        string[]? taken =
            others.Length > 0 && methods.All(list => list is { Count: > 0 })
                ? [.. methods.SelectMany(list => list!)]
                : null;
        var choosesByBody = others.Any(endpoint => endpoint.Metadata.GetMetadata<IAcceptsMetadata>() is not null);
        return [new(new WithCatchAlls(taken, choosesByBody), endpoints), new("without catch-alls", others)];
    }

    public PolicyJumpTable BuildJumpTable(int exitDestination, IReadOnlyList<PolicyJumpTableEdge> edges)
    {
        var with = edges.Single(edge => edge.State is WithCatchAlls);
        var without = edges.Single(edge => edge.State is not WithCatchAlls);
        var assets = services.GetRequiredService<AssetEndpoints>();
        return new Choice((WithCatchAlls)with.State, assets, with.Destination, without.Destination);
    }

    private static bool FitsAll(Endpoint endpoint) =>
        endpoint.Metadata.GetMetadata<PageRoute>()?.IsNotFound == true
        || endpoint.Metadata.GetMetadata<AssetEndpoints>() is not null;

    private sealed record WithCatchAlls(string[]? MethodsOfOthers, bool OthersChooseByBody);

    private sealed class Choice(WithCatchAlls node, AssetEndpoints assets, int with, int without) : PolicyJumpTable
    {
        public override int GetDestination(HttpContext httpContext)
        {
            var method = httpContext.Request.Method;
            var isFormForPages = HttpMethods.IsPost(method) && !node.OthersChooseByBody;
            var isForPages = HttpMethods.IsGet(method) || HttpMethods.IsHead(method) || isFormForPages;
            var isWrongMethod = node.MethodsOfOthers?.Contains(method, StringComparer.OrdinalIgnoreCase) == false;
            return isForPages && (!isWrongMethod || assets.IsPublicFile(httpContext.Request.Path)) ? with : without;
        }
    }
}
