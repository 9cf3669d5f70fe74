using System.Globalization;
using Microsoft.EntityFrameworkCore;

namespace Fermata.RealApp;

[ReactService]
public sealed class Newsroom(Tenant tenant, NotesDb db, FragmentRenderer fragments)
{
    public string Mark(bool isDraft) =>
        $"tenant-{tenant.Id}- culture-{CultureInfo.CurrentUICulture.Name}- {1234.5:N2}{(isDraft ? " draft-mark-" : "")}";

    public Task<string> TeaserAsync() => fragments.RenderAsync("Teaser", new { }, FragmentMode.Stream);

    public Task<List<string>> NotesAsync(string start) =>
        db.Notes.Where(note => note.Text.StartsWith(start)).Select(note => note.Text).ToListAsync();

    public Task WriteAsync(string text)
    {
        db.Add(new Note(Guid.NewGuid(), tenant.Id, text));
        return db.SaveChangesAsync();
    }
}

/// <summary>The choice "variants" has tenants, from a cookie or the host's first label, cultures and drafts. "french" has only a default culture.</summary>
internal static partial class Setup
{
    private static void AddVariants(IServiceCollection services)
    {
        if (!Choices.Contains("variants"))
        {
            return;
        }

        services.Configure<ShellOptions>(shells =>
        {
            shells.VaryByCulture();
            shells.VaryBy(
                "tenant",
                context => context.RequestServices.GetRequiredService<Tenant>().Id,
                (scope, id) => scope.GetRequiredService<Tenant>().Id = id,
                _ => Task.FromResult<IEnumerable<string>>(["red", "blue"])
            );
            shells.DraftWhen(context => context.Request.Cookies.ContainsKey("draft"));
        });
    }

    private static void MapFragments(IEndpointRouteBuilder endpoints)
    {
        endpoints.MapGet("/api/teaser", (FragmentRenderer fragments) =>
            fragments.RenderAsync("Teaser", null, FragmentMode.Stream)
        );
        endpoints.MapGet("/api/teaser-job", (FragmentRenderer fragments, HttpRequest request) =>
        {
            var named = fragments.For(request.Query.ToDictionary(pair => pair.Key, pair => pair.Value.ToString()));
            using (ExecutionContext.SuppressFlow())
            {
                return Task.Run(() => named.RenderAsync("Teaser", null, FragmentMode.Stream));
            }
        });
    }

    private static void UseVariants(IApplicationBuilder app)
    {
        if (Choices.Contains("french"))
        {
            app.UseRequestLocalization("fr-FR", "en-US");
        }

        if (!Choices.Contains("variants"))
        {
            return;
        }

        app.UseRequestLocalization("en-US", "de-DE");
        app.Use(
            (context, next) =>
            {
                var host = context.Request.Host.Host;
                var ofHost = host.EndsWith(".example", StringComparison.Ordinal) ? host.Split('.')[0] : null;
                context.RequestServices.GetRequiredService<Tenant>().Id = context.Request.Cookies["tenant"] ?? ofHost;
                return next(context);
            }
        );
    }
}
