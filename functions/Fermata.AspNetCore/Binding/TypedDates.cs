using System.Globalization;
using System.Text.RegularExpressions;

namespace Fermata.Binding;

/// <summary>Reads a date as a browser sends it, or as people write it in the request's culture. It fills in no year and no zone.</summary>
internal static partial class TypedDates
{
    /// <summary>Null for text that is none, or may be either of two.</summary>
    public static object? Read(string text, Type type, CultureInfo culture)
    {
        if (AsBrowsersSend().IsMatch(text))
        {
            // The culture may have another calendar.
            culture = CultureInfo.InvariantCulture;
        }
        else if (
            Time().Replace(text, " ") is var day
            && (!IsWhole(day) || (culture.Name == "" && MayBeDayOrMonthFirst(day)))
        )
        {
            return null;
        }

        if (
            !DateTime.TryParse(
                text,
                culture,
                DateTimeStyles.AdjustToUniversal | DateTimeStyles.AllowWhiteSpaces,
                out var date
            )
        )
        {
            return null;
        }

        if (type == typeof(DateTimeOffset))
        {
            return date.Kind == DateTimeKind.Utc && DateTimeOffset.TryParse(text, culture, out var moment)
                ? moment
                : null;
        }

        if (type == typeof(DateOnly))
        {
            return date is { TimeOfDay.Ticks: 0, Kind: DateTimeKind.Unspecified } ? DateOnly.FromDateTime(date) : null;
        }

        return date;
    }

    /// <summary>Null for "90", which might be minutes. .NET would take that for days, and the 36 of 36:00:00 too.</summary>
    public static TimeSpan? ReadDuration(string text, CultureInfo culture)
    {
        if (Hours().Match(text) is { Success: true } match)
        {
            var hours = TimeSpan.FromHours(int.Parse(match.Groups["hours"].Value, CultureInfo.InvariantCulture));
            var isValid = TimeSpan.TryParse($"0{match.Groups["rest"]}", culture, out var rest);
            return isValid ? (hours + rest) * (text[0] == '-' ? -1 : 1) : null;
        }

        return text.Contains(':', StringComparison.Ordinal) && TimeSpan.TryParse(text, culture, out var withDays)
            ? withDays
            : null;
    }

    private static bool IsWhole(string date) => Year().IsMatch(date) && Regex.Count(date, @"\d+|\p{L}{3,}") >= 3;

    /// <summary>An app with no culture of its own has the invariant one, whose order no visitor has chosen.</summary>
    private static bool MayBeDayOrMonthFirst(string text) =>
        DayAndMonth().Match(text) is { Success: true } match && match.Groups[1].Value != match.Groups[2].Value;

    [GeneratedRegex(@"\A[0-9]{4}-[0-9]{2}(-[0-9]{2}([T ].*)?)?\z")]
    private static partial Regex AsBrowsersSend();

    [GeneratedRegex(@"\b\d{4}")]
    private static partial Regex Year();

    [GeneratedRegex(@"\A-?(?<hours>[0-9]{1,7})(?<rest>:[0-9]{1,2}(:[0-9]{1,2}([.,][0-9]+)?)?)\z")]
    private static partial Regex Hours();

    [GeneratedRegex(@"\b\d{1,2}((:\d{1,2}){1,2}([.,]\d{1,7})?( ?[ap]m\b)?| ?[ap]m\b)", RegexOptions.IgnoreCase)]
    private static partial Regex Time();

    [GeneratedRegex(@"\A\D*0?(1[0-2]|[1-9])\D+0?(1[0-2]|[1-9])\D")]
    private static partial Regex DayAndMonth();
}
