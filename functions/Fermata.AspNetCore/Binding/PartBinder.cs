using System.Text.Json.Serialization.Metadata;
using Fermata.Contracts;
using Microsoft.AspNetCore.Mvc.ModelBinding;

namespace Fermata.Binding;

/// <summary>Stands in front of one of MVC's binders. A field that is wrong gets an error, and the rest are bound all the same.</summary>
/// <param name="ofMvc">Null for a type that MVC has none for.</param>
/// <param name="kind">What it is.</param>
/// <param name="concrete">The class that it makes for an interface.</param>
internal sealed class PartBinder(IModelBinder? ofMvc, BinderKind kind, ModelMetadata? concrete) : IModelBinder
{
    public async Task BindModelAsync(ModelBindingContext context)
    {
        var binding = (FormBinding)context.ActionContext;
        var (owner, modelName) = (binding.Current, context.ModelName);
        if (binding.Next is null && !owner.IsOfForm && owner.Metadata == context.ModelMetadata)
        {
            // One binder has handed its part on to another, as that of a header does.
            await BindByMvcAsync(context);
            return;
        }

        var part = binding.Next ?? Parts.Below(binding, context);
        binding.Next = null;
        if (part is null)
        {
            await SupplyAsync(context);
            return;
        }

        binding.Count(part);
        var source = context.BindingSource;
        part.IsOfForm = source is null
            ? part.Owner!.IsOfForm
            : source == BindingSource.Form || source == BindingSource.FormFile;
        (part.ModelName, part.Metadata) = (context.ModelName, context.ModelMetadata);
        binding.Outcome.NoteName(part);
        if (
            !part.IsSecret
            && (part.IsOfForm || source == BindingSource.Custom)
            && binding.Form.Find(part.ModelName) is { } field
        )
        {
            binding.Outcome.NoteTyped(field);
        }

        var errorsBefore = context.ModelState.ErrorCount;
        binding.Current = part;
        context.ModelMetadata = concrete ?? context.ModelMetadata;
        await (part.IsOfForm ? BindFromFormAsync(binding, part, context) : BindByMvcAsync(context));
        binding.Current = owner;
        if (context.ModelState.ErrorCount > errorsBefore || part.Metadata.IsBindingRequired)
        {
            binding.NoteName(modelName, part);
        }

        if (part is { Member.AssociatedParameter: null, Metadata.IsReadOnly: true } && context.Result.IsModelSet)
        {
            owner.GetOnly[part.Member] = context.Result.Model;
        }
    }

    private Task BindByMvcAsync(ModelBindingContext context) => ofMvc?.BindModelAsync(context) ?? Task.CompletedTask;

    /// <summary>A member that the TypeScript does not list may still have a binder of its own, which is then shown no field.</summary>
    private Task SupplyAsync(ModelBindingContext context)
    {
        if (kind != BinderKind.Other || context.BindingSource?.IsGreedy != true)
        {
            return Task.CompletedTask;
        }

        context.ValueProvider = new CompositeValueProvider();
        return context.BindingSource.IsFromRequest && context.BindingSource != BindingSource.Custom
            ? Task.CompletedTask
            : BindByMvcAsync(context);
    }

    private async Task BindFromFormAsync(FormBinding binding, Part part, ModelBindingContext context)
    {
        var isText =
            part.Contract.Kind == JsonTypeInfoKind.None
            || (kind is BinderKind.Text or BinderKind.Parsed && !binding.Form.HasParts(part.ModelName));
        if (kind == BinderKind.Other)
        {
            await BindByMvcAsync(context);
        }
        else if (kind == BinderKind.File)
        {
            FileFields.Bind(binding, part, context);
        }
        else if (isText)
        {
            await TextFields.BindAsync(binding, part, context, kind == BinderKind.Parsed ? ofMvc : null);
        }
        else if (kind is BinderKind.List or BinderKind.Dictionary or BinderKind.Pair)
        {
            await BindCollectionAsync(binding, part, context);
        }
        else
        {
            await BindObjectAsync(binding, part, context);
        }

        if (!context.Result.IsModelSet && !binding.Outcome.Errors.ByPath.ContainsKey(part.Path))
        {
            Unsent.Fill(binding, part, context);
        }
    }

    private async Task BindCollectionAsync(FormBinding binding, Part part, ModelBindingContext context)
    {
        part.IsPresent = kind == BinderKind.Pair ? Rows.IsPair(binding.Form, part.ModelName) : Rows.Name(binding, part);
        if (part.IsPresent)
        {
            context.Model = null;
            await BindByMvcAsync(context);
        }
    }

    private async Task BindObjectAsync(FormBinding binding, Part part, ModelBindingContext context)
    {
        var hasFields = part.ModelName.Length > 0 && binding.Form.HasParts(part.ModelName);
        var isMade = Unsent.MustMake(binding, part, context.Model, hasFields);
        part.IsPresent =
            hasFields || isMade || (part.ModelName.Length == 0 && OtherObjects.HasMembersIn(binding.Form, part));
        if (!part.IsPresent && part.Owner?.IsPresent == false)
        {
            return;
        }

        if (OtherObjects.FindDerivedField(binding, part) is { } derived)
        {
            binding.Fail(
                part,
                $"The field '{derived}' belongs to a type that derives from {part.Contract.Type.ShortName()}, which a form cannot choose."
            );
            return;
        }

        // The object that a member starts with may be one that all requests share.
        part.Default = hasFields ? null : context.Model;
        context.Model = context.Model?.ShallowCopy();
        context.IsTopLevelObject = isMade;
        var isForMvc = kind == BinderKind.Object && ofMvc is not null && OtherObjects.MvcCanMake(part);
        await (isForMvc ? BindByMvcAsync(context) : OtherObjects.BindAsync(binding, part, context));
        if (context.Result.Model is { } made)
        {
            Unsent.Complete(part, made);
        }
    }
}
