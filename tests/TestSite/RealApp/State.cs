using System.Security.Claims;
using Microsoft.AspNetCore.Authentication;
using Microsoft.EntityFrameworkCore;

namespace Fermata.RealApp;

public sealed class Tenant
{
    public static AsyncLocal<string?> Ambient { get; } = new();

    public string? Id { get; set; }

    public bool IsSuspended { get; set; }
}

public sealed record TenantFeature(string Id);

public sealed record Note(Guid Id, string? Tenant, string Text);

public sealed class NotesDb(DbContextOptions<NotesDb> options, Tenant tenant) : DbContext(options)
{
    public DbSet<Note> Notes => Set<Note>();

    public string? TenantId => tenant.Id;

    protected override void OnModelCreating(ModelBuilder modelBuilder) =>
        modelBuilder.Entity<Note>().HasQueryFilter(note => TenantId == null || note.Tenant == TenantId);
}

/// <summary>The container makes it, so nothing asks the request's services for the tenant.</summary>
internal sealed class TenantMiddleware(Tenant tenant) : IMiddleware
{
    public Task InvokeAsync(HttpContext context, RequestDelegate next)
    {
        tenant.Id = context.Request.Headers["Tenant"];
        return next(context);
    }
}

/// <summary>Sets the tenant from deep inside the framework.</summary>
internal sealed class TenantFromClaims(IServiceProvider scope, IHttpContextAccessor accessor) : IClaimsTransformation
{
    public Task<ClaimsPrincipal> TransformAsync(ClaimsPrincipal principal)
    {
        if (accessor.HttpContext?.Uses("claims") == true)
        {
            scope.GetRequiredService<Tenant>().Id = $"of-{principal.Identity?.Name}";
        }

        return Task.FromResult(principal);
    }
}

internal sealed class LateClock : TimeProvider
{
    public override DateTimeOffset GetUtcNow() => base.GetUtcNow().AddDays(-1);
}
