using System.ComponentModel.DataAnnotations;
using System.Security.Cryptography;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Mvc.ViewFeatures;
using Microsoft.EntityFrameworkCore;

namespace Fermata.RealApp;

[ReactService]
public sealed class Office(
    NotesDb db,
    Tenant tenant,
    IHttpContextAccessor accessor,
    ITempDataDictionaryFactory tempData,
    IConfiguration configuration
)
{
    private static readonly HttpClient Http = new(new SocketsHttpHandler { UseProxy = false });

    private HttpContext Context => accessor.HttpContext!;

    public Task AddNoteAsync(string text)
    {
        db.Notes.Add(new(Guid.NewGuid(), tenant.Id, text));
        return db.SaveChangesAsync();
    }

    public void Draft(string text)
    {
        db.Notes.Add(new(Guid.NewGuid(), tenant.Id, text));
        throw ReactServiceException.Invalid(nameof(text), "It is not saved.");
    }

    public string Unsaved() => $"{tenant.Id} has {db.ChangeTracker.Entries().Count()}";

    public Task<List<string>> NotesAsync(string prefix) =>
        db.Notes.Where(note => note.Text.StartsWith(prefix)).Select(note => note.Text).ToListAsync();

    /// <summary>Waits for the tests' backend, and then tells whose request it is in.</summary>
    public async Task<string> WaitAsync(string key)
    {
        var headers = accessor.HttpContext?.Request.Headers;
        await Http.GetStringAsync($"{configuration["BACKEND"]}/{key}");
        await db.Notes.CountAsync();
        var seen = $"{tenant.Id}|{Tenant.Ambient.Value}|{headers?["Tenant"]}";
        Console.WriteLine($"{key} saw {seen}");
        return seen;
    }

    public void Remember(string value) => Context.Session.SetString("value", value);

    public string? Recall() => Context.Session.GetString("value");

    public void Flash(string key) => tempData.GetTempData(Context)[key] = "set";

    public string Flashed() => string.Join(',', tempData.GetTempData(Context).Keys.Order());

    public string? TakeFlash(string key) => (string?)tempData.GetTempData(Context)[key];

    public string? PeekFlash(string key) => (string?)tempData.GetTempData(Context).Peek(key);

    [Authorize]
    public static async Task<string> AttachAsync([MinLength(3)] string text, IFormFile? file)
    {
        await using var content = file?.OpenReadStream() ?? Stream.Null;
        var hash = Convert.ToHexString(await SHA256.HashDataAsync(content));
        return $"{text} {file?.FileName} {file?.Length} {hash[..8]}";
    }

    public Task ChallengeAsync() => Context.ChallengeAsync();

    public static void Refuse(string? code) => throw new UnauthorizedAccessException(code ?? "unauthenticated");

    public void Audit(string text) => Context.Items["audit"] = text;
}
