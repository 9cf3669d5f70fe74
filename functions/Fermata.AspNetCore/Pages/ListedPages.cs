using System.Text.Json;
using Fermata.Bundles;
using Fermata.Protocol;
using Fermata.Rendering;
using Fermata.Services;

namespace Fermata.Pages;

/// <summary>The pages that the app itself names: those without parameters, and those of <c>paths()</c>.</summary>
internal sealed class ListedPages(NodeClient node, ServiceDispatcher services)
{
    /// <exception cref="InvalidDataException">The route's <c>paths()</c> has failed, or has given what is no page.</exception>
    public async Task<List<PageAddress>> OfAsync(PageRoute route, Variant variant, CancellationToken cancellation)
    {
        if (!route.HasParameters)
        {
            return [route.AddressFrom(variant, (_, _, _) => [])];
        }

        var call = new NodeCall("paths", route.Route, variant.WriteTo) { Services = services.ForPaths(variant) };
        var (json, refusal) = await node.AskAsync(call, cancellation);
        if (json is null)
        {
            throw new InvalidDataException($"paths() failed. {refusal!.Explanation}");
        }

        return
        [
            .. JsonElement.Parse(json).EnumerateArray().Select(parameters => AddressOf(route, variant, parameters)),
        ];
    }

    private static PageAddress AddressOf(PageRoute route, Variant variant, JsonElement parameters)
    {
        return route.AddressFrom(variant, CheckedValues) with { IsListed = true };

        string[] CheckedValues(int position, string name, bool isRest)
        {
            var values = ValuesOf(parameters, name, isRest);
            var areEnough = isRest ? values.Length > 0 || route.EndsInOptional : values.Length == 1;
            if (!areEnough || values.Contains(""))
            {
                throw new InvalidDataException($"paths() gave {parameters}, which has no usable value for '{name}'.");
            }

            return values;
        }
    }

    private static string[] ValuesOf(JsonElement parameters, string name, bool isRest)
    {
        if (!parameters.TryGetProperty(name, out var value))
        {
            return [];
        }

        if (value.ValueKind == JsonValueKind.Array)
        {
            return [.. value.EnumerateArray().Select(part => part.ToString())];
        }

        return isRest ? value.ToString().Split('/') : [value.ToString()];
    }
}
