using Fermata.Freshness;
using Fermata.Pages;
using Fermata.Protocol;
using Fermata.Storage;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.Net.Http.Headers;
using SameSiteMode = Microsoft.AspNetCore.Http.SameSiteMode;

namespace Fermata.Actions;

/// <summary>Comes before an action's result. render-bundle/src/server/action.ts writes it.</summary>
internal sealed record ActionReply(
    ActionCookie[] Cookies,
    string[] Tags,
    string[] Paths,
    bool KeepsPage,
    Refusal? Refusal,
    bool Streams = false
);

internal sealed record ActionCookie(string Header, bool Essential);

/// <summary>Carries out what an action's own code has asked for. It is made before the action runs.</summary>
internal sealed class ActionEffects(Invalidations invalidations, bool callsDotnet)
{
    private readonly long? _logBefore = invalidations.Current?.Sequence;

    public async Task ApplyAsync(PageRequest page, ActionReply reply)
    {
        var context = page.Context;

        // First, as the action has run even if storage then fails. A call's challenge may have written a whole response.
        foreach (var cookie in context.Response.HasStarted ? [] : reply.Cookies)
        {
            SetCookie(context, cookie);
        }

        var seen = await InvalidateAsync(reply, page.Caller?.Saves);
        page.SeenInvalidation = seen ?? page.SeenInvalidation;
        if (seen is { } sequence && !context.Response.HasStarted)
        {
            SeenCookie.Set(context, sequence);
        }
    }

    /// <summary>Through the app's cookie policy, if it has one.</summary>
    private static void SetCookie(HttpContext context, ActionCookie asked)
    {
        if (context.Features.Get<ITrackingConsentFeature>() is null)
        {
            context.Response.Headers.Append(HeaderNames.SetCookie, asked.Header);
            return;
        }

        var cookie = SetCookieHeaderValue.Parse(asked.Header);
        var options = new CookieOptions
        {
            Path = cookie.Path.Value,
            Domain = cookie.Domain.Value,
            MaxAge = cookie.MaxAge,
            Expires = cookie.Expires,
            HttpOnly = cookie.HttpOnly,
            Secure = cookie.Secure,
            SameSite = (SameSiteMode)cookie.SameSite,
            IsEssential = asked.Essential,
        };
        if (cookie.MaxAge <= TimeSpan.Zero)
        {
            context.Response.Cookies.Delete(cookie.Name.ToString(), options);
            return;
        }

        context.Response.Cookies.Append(
            cookie.Name.ToString(),
            Uri.UnescapeDataString(cookie.Value.ToString()),
            options
        );
    }

    private async Task<long> AppendAsync(string[] keys)
    {
        try
        {
            return await invalidations.AppendAsync(keys);
        }
        catch (StorageException)
        {
            throw new BadHttpRequestException(
                "The action has run, but Blob Storage is unavailable, so pages may still show old data.",
                StatusCodes.Status503ServiceUnavailable
            );
        }
    }

    /// <summary>Gives the position in the log that the visitor's next page must have reached, if the action has moved it.</summary>
    private async Task<long?> InvalidateAsync(ActionReply reply, Saves? saves)
    {
        var arePublished = saves is null ? null : await saves.ArePublishedAsync();
        var keys = InvalidationKeys.Of(reply.Tags, reply.Paths);
        if (keys.Length > 0)
        {
            // A save that is still to be published comes after these.
            return await AppendAsync(keys) + (arePublished == false ? 1 : 0);
        }

        if (arePublished is not null)
        {
            return DataTracker.PositionAfter(arePublished.Value, invalidations.Current);
        }

        // One of the action's services may have called Revalidator.
        var logNow = invalidations.Current?.Sequence;
        return callsDotnet && logNow > _logBefore ? logNow : null;
    }
}
