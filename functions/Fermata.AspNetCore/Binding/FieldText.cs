using System.ComponentModel;
using System.Globalization;
using System.Text.Json;
using Fermata.Contracts;

namespace Fermata.Binding;

/// <summary>Makes one value of one field's text.</summary>
internal static class FieldText
{
    /// <summary>Null when the text is no such value.</summary>
    /// <param name="text">Trimmed, and not empty.</param>
    /// <param name="type">Not nullable.</param>
    /// <param name="culture">The request's.</param>
    /// <param name="contract">For types with a converter.</param>
    /// <param name="onRefused">Gets the message of a type that has validated the text itself.</param>
    public static object? Read(
        string text,
        Type type,
        CultureInfo culture,
        JsonSerializerOptions contract,
        Action<string?> onRefused
    )
    {
        try
        {
            return ReadOrThrow(text, type, culture, contract);
        }
        catch (Exception exception) when (exception is not CallException)
        {
            // A converter of the app's may throw anything at text that it does not take.
            onRefused(RefusedValue.MessageOf(exception));
            return null;
        }
    }

    private static object? ReadOrThrow(string text, Type type, CultureInfo culture, JsonSerializerOptions contract)
    {
        if (type.IsEnum)
        {
            return ReadEnum(text, type, contract);
        }

        if (type == typeof(DateTime) || type == typeof(DateTimeOffset) || type == typeof(DateOnly))
        {
            return TypedDates.Read(text, type, culture);
        }

        switch (Type.GetTypeCode(type))
        {
            case TypeCode.Boolean:
                return ReadCheckbox(text);
            case >= TypeCode.SByte and <= TypeCode.Decimal:
                var number = TypedNumbers.Read(text, culture.NumberFormat);
                return number is null ? null : ReadNumber(number, type, contract);
        }

        if (type == typeof(byte[]))
        {
            return Convert.FromBase64String(text);
        }

        if (type == typeof(TimeSpan))
        {
            return TypedDates.ReadDuration(text, culture);
        }

        var converter = TypeDescriptor.GetConverter(type);
        return converter.CanConvertFrom(typeof(string))
            ? converter.ConvertFromString(null, culture, text)
            : ReadAsJson(text, type, contract);
    }

    private static bool? ReadCheckbox(string text) =>
        text.ToUpperInvariant() switch
        {
            "TRUE" or "ON" => true,
            "FALSE" or "OFF" => false,
            _ => null,
        };

    private static object? ReadNumber(string number, Type type, JsonSerializerOptions contract)
    {
        // The contract refuses more digits than a decimal holds.
        if (type == typeof(decimal))
        {
            return JsonSerializer.Deserialize<decimal>($"\"{number}\"", contract);
        }

        var value = Convert.ChangeType(number, type, CultureInfo.InvariantCulture);
        return double.IsFinite(Convert.ToDouble(value, CultureInfo.InvariantCulture)) ? value : null;
    }

    /// <summary>By its name, or by its number, as MVC's select lists have it.</summary>
    private static object? ReadEnum(string text, Type type, JsonSerializerOptions contract)
    {
        if (!long.TryParse(text, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out var number))
        {
            var named = Enum.GetNames(type)
                .FirstOrDefault(name => name.Equals(text, StringComparison.OrdinalIgnoreCase));
            if (named is not null)
            {
                return Enum.Parse(type, named);
            }

            var json = JsonSerializer.Serialize(text);
            return JsonSerializer.Deserialize(EnumNames.IsFlags(type) ? $"[{json}]" : json, type, contract);
        }

        var value = Enum.ToObject(
            type,
            Convert.ChangeType(number, Enum.GetUnderlyingType(type), CultureInfo.InvariantCulture)
        );
        var hasNames = value.ToString() is [not ('-' or (>= '0' and <= '9')), ..];
        return hasNames ? value : null;
    }

    /// <summary>A converter may want the text as a string, or as the number or object that it spells.</summary>
    private static object? ReadAsJson(string text, Type type, JsonSerializerOptions contract)
    {
        var isJsonValue = new JsonValues().CanConvert(type) && type != typeof(object);
        try
        {
            return JsonSerializer.Deserialize(isJsonValue ? text : JsonSerializer.Serialize(text), type, contract);
        }
        catch (Exception exception)
            when (exception is (JsonException and not RefusedValue) or InvalidOperationException)
        {
            return JsonSerializer.Deserialize(text, type, contract);
        }
    }
}
