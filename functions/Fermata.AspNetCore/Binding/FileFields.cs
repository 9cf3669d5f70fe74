using Microsoft.AspNetCore.Mvc.ModelBinding;

namespace Fermata.Binding;

/// <summary>Binds a file, or a list of them. MVC would drop a second file, and those in numbered rows.</summary>
internal static class FileFields
{
    public static void Bind(FormBinding binding, Part part, ModelBindingContext context)
    {
        var (form, name) = (binding.Form, part.ModelName);
        var isOne = part.Contract.Type == typeof(IFormFile);
        var rows = isOne ? [] : Rows.Of(form, name).Select(row => ModelNames.CreateIndexModelName(name, row));
        var files = rows.Prepend(name).SelectMany(field => form.Find(field)?.Files ?? []).ToList();
        if (isOne && files.Count > 1)
        {
            binding.Refuse(part, files[1].FileName);
        }
        else if (files.Count > 0)
        {
            context.Result = ModelBindingResult.Success(isOne ? files[0] : Instances.List(part.Contract, [.. files]));
        }
    }
}
