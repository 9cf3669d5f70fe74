using Fermata.Contracts;
using Microsoft.AspNetCore.Mvc.ModelBinding;

namespace Fermata.Binding;

/// <summary>Binds a value that is one field's text. Where MVC would guess, or take the first of two, this gives an error.</summary>
internal static class TextFields
{
    /// <param name="binding">The form.</param>
    /// <param name="part">The value.</param>
    /// <param name="context">Gets the result.</param>
    /// <param name="parser">MVC's binder, if the type has a <c>TryParse</c>.</param>
    public static async Task BindAsync(
        FormBinding binding,
        Part part,
        ModelBindingContext context,
        IModelBinder? parser
    )
    {
        var texts = context.ValueProvider.GetValue(context.ModelName);
        var given = texts.Where(text => !string.IsNullOrWhiteSpace(text)).Distinct().ToList();
        if (given.Count == 0)
        {
            BindBlank(binding, part, context, texts.FirstValue);
            return;
        }

        var type = part.Contract.Type;
        string? refusal = null;
        var values = given.ConvertAll(text =>
            type == typeof(string)
                ? text
                : FieldText.Read(text.Trim(), type, texts.Culture, binding.Contract, message => refusal ??= message)
        );
        var value = values.Contains(null) ? null : Combined(values, type);

        // For .NET's own types, it would take the very guesses that were just refused.
        if (
            value is null
            && refusal is null
            && given.Count == 1
            && parser is not null
            && type.Assembly != typeof(object).Assembly
        )
        {
            value = await ParseAsync(parser, context);
        }

        context.Result = value is null ? ModelBindingResult.Failed() : ModelBindingResult.Success(value);
        if (value is null)
        {
            binding.Refuse(part, string.Join(',', given), refusal);
        }
    }

    private static void BindBlank(FormBinding binding, Part part, ModelBindingContext context, string? text)
    {
        var isAmongOthers = part.Member is null && part.Owner?.ModelName == part.ModelName;
        if (text is null || isAmongOthers)
        {
            return;
        }

        if (context.ModelMetadata.IsReferenceOrNullableType)
        {
            context.Result = ModelBindingResult.Success(null);
            return;
        }

        binding.Fail(part, context.ModelMetadata.ModelBindingMessageProvider.ValueMustNotBeNullAccessor(text));
    }

    /// <summary>Without its message, which might repeat a password.</summary>
    private static async Task<object?> ParseAsync(IModelBinder parser, ModelBindingContext context)
    {
        var state = context.ModelState;
        context.ModelState = new();
        await parser.BindModelAsync(context);
        context.ModelState = state;
        return context.Result.Model;
    }

    /// <summary>A checkbox may come with a hidden twin that says false, and flags come as several. Any other field has one value.</summary>
    private static object? Combined(List<object?> values, Type type)
    {
        if (type == typeof(bool))
        {
            return values.Contains(true);
        }

        if (type.IsEnum && EnumNames.IsFlags(type))
        {
            return Enum.Parse(
                type,
                string.Join(',', values.Where(value => value!.ToString() != "0").DefaultIfEmpty(0))
            );
        }

        return values.Distinct().Count() == 1 ? values[0] : null;
    }
}
