using Fermata.Validating;

namespace Fermata;

/// <summary>
/// A failure that a service expects, and whose message a page may show. The page catches it as a <c>ServiceError</c>. The text of
/// any other exception goes only to the log.
/// </summary>
/// <param name="message">Fit for a visitor to read.</param>
/// <param name="code">For the page to tell one failure from another.</param>
/// <example><code>throw new ReactServiceException("That product is sold out.", "sold-out");</code></example>
public sealed class ReactServiceException(string message, string? code = null) : Exception(message)
{
    /// <summary>The page reads it as <c>error.code</c>.</summary>
    public string? Code => code;

    internal FieldErrors? Fields { get; private init; }

    /// <summary>Wrong input, with the code <c>invalid</c>. A form shows each message beside its field.</summary>
    /// <param name="fields">Messages by a member's name or path, such as <c>Lines[0].Quantity</c>.</param>
    public static ReactServiceException Invalid(IEnumerable<KeyValuePair<string, string[]>> fields)
    {
        var errors = new FieldErrors();
        foreach (var (path, messages) in fields)
        {
            Array.ForEach(messages, message => errors.Add(FieldErrors.InCamelCase(path), message));
        }

        return Invalid(errors);
    }

    /// <summary>Wrong input in one field.</summary>
    /// <example><code>throw ReactServiceException.Invalid(nameof(account.Name), "This name is taken.");</code></example>
    public static ReactServiceException Invalid(string field, string message) => Invalid([new(field, [message])]);

    /// <summary>Its message is made of the fields', so that it is in their language.</summary>
    internal static ReactServiceException Invalid(FieldErrors errors) =>
        new(string.Join(' ', errors.ByPath.Values.SelectMany(messages => messages).Distinct()), "invalid")
        {
            Fields = errors,
        };
}
