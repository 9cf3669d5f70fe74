using System.Text.Json;
using Fermata.Configuration;
using Fermata.Http;

namespace Fermata.Management;

/// <summary>POST /_fermata/revalidate</summary>
internal sealed class RevalidateRoute(Revalidator revalidator, FermataOptions options)
{
    private const string Usage = """Send {"tags": ["products"], "paths": ["/"]}, with either or both.""";

    public async Task RunAsync(HttpContext context)
    {
        List<string> tags = [];
        List<string> paths = [];
        var body = await JsonBody.ReadObjectAsync(context.Request, options);
        try
        {
            foreach (var property in body.EnumerateObject())
            {
                var list = property.Name.ToLowerInvariant() switch
                {
                    "tags" => tags,
                    "paths" => paths,
                    _ => throw new ArgumentException($"'{property.Name}' is unknown."),
                };
                list.AddRange(Strings(property));
            }

            if (tags.Count + paths.Count == 0)
            {
                throw new ArgumentException("There is nothing to revalidate.");
            }

            await revalidator.RevalidateAsync(tags, paths, context.RequestAborted);
        }
        // The second is for a string with half a surrogate pair.
        catch (Exception exception) when (exception is ArgumentException or InvalidOperationException)
        {
            throw new BadHttpRequestException($"{exception.Message} {Usage}");
        }

        await context.Response.WriteAsJsonAsync(new { tags, paths }, context.RequestAborted);
    }

    /// <summary>PowerShell turns a list of one into a plain string, so that counts as a list.</summary>
    private static IEnumerable<string> Strings(JsonProperty property) =>
        property.Value.ValueKind switch
        {
            JsonValueKind.Null => [],
            JsonValueKind.String => [property.Value.GetString()!],
            JsonValueKind.Array
                when property.Value.EnumerateArray().All(item => item.ValueKind == JsonValueKind.String) => property
                .Value.EnumerateArray()
                .Select(item => item.GetString()!),
            _ => throw new ArgumentException($"'{property.Name}' must be a list of strings."),
        };
}
