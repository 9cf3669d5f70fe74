using System.Text.Json;
using Fermata.Cli.LocalHost.Rpc;

namespace Fermata.Cli.LocalHost;

internal sealed record HttpTrigger(Function Function, string Parameter, string Route, string[]? Methods, bool NeedsKey)
{
    /// <summary>Null for a function with another kind of trigger.</summary>
    public static HttpTrigger? Of(Function function)
    {
        var binding = function
            .RawBindings.Select(json => JsonSerializer.Deserialize<Binding>(json, JsonSerializerOptions.Web)!)
            .FirstOrDefault(binding => binding.Type.Equals("httpTrigger", StringComparison.OrdinalIgnoreCase));
        return binding is null
            ? null
            : new(
                function,
                binding.Name,
                binding.Route ?? function.Name,
                binding.Methods,
                !"anonymous".Equals(binding.AuthLevel, StringComparison.OrdinalIgnoreCase)
            );
    }

    private sealed record Binding(string Name, string Type, string? Route, string[]? Methods, string? AuthLevel);
}
