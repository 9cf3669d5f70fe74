using System.Text.Json;

namespace Fermata.Contracts;

/// <summary>A type's own validation has refused a visitor's value, as that of a typed id does. The serializer adds its path.</summary>
internal sealed class RefusedValue(string message) : JsonException(message)
{
    /// <summary>Null unless it is some library's validation exception, whose text is meant for whoever gave the value.</summary>
    public static string? MessageOf(Exception? exception)
    {
        for (; exception is not null; exception = exception.InnerException)
        {
            if (
                exception is RefusedValue
                || exception.GetType().Name.EndsWith("ValidationException", StringComparison.Ordinal)
            )
            {
                return exception.Message;
            }
        }

        return null;
    }
}
