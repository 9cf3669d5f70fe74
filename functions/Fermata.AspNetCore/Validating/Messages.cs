using System.ComponentModel.DataAnnotations;
using Fermata.Contracts;
using Microsoft.AspNetCore.Mvc.DataAnnotations;
using Microsoft.Extensions.Localization;
using Microsoft.Extensions.Options;

namespace Fermata.Validating;

/// <summary>Puts validation's names and messages into the request's language, where <c>AddDataAnnotationsLocalization</c> would.</summary>
internal sealed class Messages(IServiceProvider services)
{
    public string NameOf(ValidationRules field)
    {
        if (field.DisplayName is not { } name)
        {
            return field.Name;
        }

        var hasOwnResources = field.Find<DisplayAttribute>()?.ResourceType is not null;
        return hasOwnResources ? name : LocalizerFor(field)?[name] ?? name;
    }

    /// <summary>A copy with the translated message, which the attribute then fills with its own limits.</summary>
    public ValidationAttribute Translated(ValidationAttribute validator, ValidationRules field)
    {
        if (validator is not { ErrorMessage.Length: > 0, ErrorMessageResourceType: null })
        {
            return validator;
        }

        var message = LocalizerFor(field)?[validator.ErrorMessage].Value;
        if (message is null || message == validator.ErrorMessage)
        {
            return validator;
        }

        var copy = (ValidationAttribute)validator.ShallowCopy();
        copy.ErrorMessage = message;
        return copy;
    }

    private IStringLocalizer? LocalizerFor(ValidationRules field)
    {
        if (services.GetService<IStringLocalizerFactory>() is not { } factory)
        {
            return null;
        }

        var options = services.GetRequiredService<IOptions<MvcDataAnnotationsLocalizationOptions>>().Value;
        return options.DataAnnotationLocalizerProvider?.Invoke(field.Owner, factory);
    }
}
