using System.Text.RegularExpressions;

namespace Fermata.Tests.Queries;

/// <summary>Asks the fences app as the browser's code does.</summary>
internal static class Query
{
    private static readonly Lazy<string> Types = new(() =>
        File.ReadAllText(Path.Combine(World.FencesApp, "fermata-dotnet.d.ts"))
            .Split("declare module \"fermata:queries\"")[1]
    );

    public static string Url(string name, string arguments = "") =>
        $"/_fermata/query/{name.Replace('.', '/')}?a={Uri.EscapeDataString($"[{arguments.Replace('\'', '"')}]")}";

    public static string Header(string name)
    {
        var parts = name.Split('.');
        return $"Fermata-Query: {Regex.Match(Types.Value, $@"const {parts[0]}:.*? {parts[1]}\(.*?; // (\w+)", RegexOptions.Singleline).Groups[1]}";
    }

    public static Task<Reply> QueryAsync(
        this RunningSite site,
        string name,
        string arguments = "",
        params string[] headers
    ) => site.GetAsync(Url(name, arguments), [Header(name), .. headers]);
}
