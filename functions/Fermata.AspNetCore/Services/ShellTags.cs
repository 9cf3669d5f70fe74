using Fermata.Freshness;
using Fermata.Services;

namespace Fermata;

/// <summary>Ties the shell being made to the data that a service reads, for <c>Revalidator</c>. Inject it into the service.</summary>
/// <example><code>tags.Add($"product:{id}");</code></example>
public sealed class ShellTags
{
    /// <summary>Makes one that is tied to no shell, as for a unit test.</summary>
    public ShellTags() { }

    internal Caller? Shell { get; set; }

    /// <summary>Does nothing outside a shell or a live page, so a method can always call it.</summary>
    /// <exception cref="ArgumentException">A tag is empty, or longer than 256 characters.</exception>
    public void Add(params IEnumerable<string> tags)
    {
        foreach (var tag in tags.Select(InvalidationKeys.CheckedTag))
        {
            (Shell ?? Caller.Current)?.AddTag(tag);
        }
    }
}
