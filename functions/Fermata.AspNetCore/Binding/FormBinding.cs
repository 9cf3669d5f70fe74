using System.Runtime.ExceptionServices;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using Fermata.Validating;
using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.Mvc.Controllers;
using Microsoft.AspNetCore.Mvc.ModelBinding;

namespace Fermata.Binding;

/// <summary>One form while it is bound. MVC hands it to each binder, as it would a controller's context.</summary>
internal sealed class FormBinding(
    FormBinder binder,
    PostedForm form,
    JsonSerializerOptions contract,
    HttpContext request,
    ControllerActionDescriptor action
) : ControllerContext(new ActionContext(request, new(request.Request.RouteValues), action))
{
    // Just within MVC's own limit, past which it throws.
    private const int Deepest = 30;

    // Each name can ask for an object at each of its steps, and each object for all its members.
    private readonly int _mostParts = 20_000 + (10 * form.Count);
    private readonly Dictionary<string, string> _paths = new(StringComparer.OrdinalIgnoreCase);
    private readonly Messages _names = new(request.RequestServices);
    private int _parts;

    public FormBinder Binder => binder;

    public PostedForm Form => form;

    public JsonSerializerOptions Contract => contract;

    public FormOutcome Outcome { get; } = new();

    /// <summary>The form, and then the request's other sources.</summary>
    public CompositeValueProvider Values { get; set; } = [];

    /// <summary>The part whose binder is running.</summary>
    public Part Current { get; set; } = null!;

    /// <summary>What the next binder is for, where its metadata cannot tell.</summary>
    public Part? Next { get; set; }

    public JsonTypeInfo InfoOf(Type type) => contract.GetTypeInfo(Nullable.GetUnderlyingType(type) ?? type);

    public Task BindAsync(Part part, IModelBinder ofPart, ModelBindingContext context)
    {
        Next = part;
        return ofPart.BindModelAsync(context);
    }

    /// <exception cref="ReactServiceException">The form asks for far more than it has sent.</exception>
    public void Count(Part part)
    {
        if (part.Depth > Deepest)
        {
            throw ReactServiceException.Invalid("", $"The form's fields are nested more than {Deepest} levels deep.");
        }

        if (++_parts > _mostParts)
        {
            throw ReactServiceException.Invalid(
                "",
                $"The names of the form's fields describe more than {_mostParts} values."
            );
        }
    }

    /// <summary>Has an error that MVC reports under that name go to this part.</summary>
    public void NoteName(string modelName, Part part) => _paths[modelName] = part.Path;

    public void Fail(Part part, string message) => Outcome.Errors.Add(part.Path, message);

    public void Refuse(Part part, string text, string? message = null)
    {
        const int LongestShown = 100;
        var shown = part.IsSecret || text.Length > LongestShown ? "…" : text;
        Fail(
            part,
            message
                ?? part.Metadata!.ModelBindingMessageProvider.AttemptedValueIsInvalidAccessor(
                    shown,
                    _names.NameOf(part.Rules)
                )
        );
    }

    /// <summary>Adds the errors of MVC's binders. What a constructor or a setter has thrown is thrown again, unless a field is wrong.</summary>
    public void Finish()
    {
        Exception? thrown = null;
        foreach (var (name, entry) in ModelState)
        {
            var path = _paths.GetValueOrDefault(name) ?? FieldErrors.InCamelCase(name);
            var isKnown = Outcome.Errors.ByPath.ContainsKey(path);
            foreach (var error in entry.Errors)
            {
                thrown ??= error.Exception;
                if (error.Exception is null && !isKnown)
                {
                    Outcome.Errors.Add(path, error.ErrorMessage);
                }
            }
        }

        if (thrown is not null && Outcome.Errors.ByPath.Count == 0)
        {
            ExceptionDispatchInfo.Throw(thrown);
        }
    }
}
