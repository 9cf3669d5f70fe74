using System.Security.Cryptography;
using Azure.Storage.Blobs;
using Microsoft.AspNetCore.DataProtection;

namespace Fermata.Storage;

/// <summary>Keeps ASP.NET Core's data-protection keys in Blob Storage, so that a sign-in holds on every instance.</summary>
internal static class KeyRing
{
    public const string BlobName = "keys.xml";

    public static void AddKeyRing(this IHostApplicationBuilder builder)
    {
        builder.Services.AddHostedService<Loader>();
        builder
            .Services.AddDataProtection()
            .SetApplicationName("Fermata")
            .PersistKeysToAzureBlobStorage(provider =>
                provider.GetRequiredService<BlobContainerClient>().GetBlobClient(BlobName)
            );
    }

    /// <summary>The framework loads the keys before the app may start, which would put storage in the way of a cold start.</summary>
    public static void RemoveFrameworkLoader(IServiceCollection services) =>
        services.Remove(services.Single(service => service.ImplementationType?.Name == "DataProtectionHostedService"));

    private sealed class Loader(IServiceProvider services, BlobStorage storage, BlobLeases leases, TimeProvider time)
        : BackgroundService
    {
        protected override async Task ExecuteAsync(CancellationToken stoppingToken)
        {
            do
            {
                await Task.Delay(TimeSpan.FromSeconds(1), time, stoppingToken);
            } while (!storage.Available || !await TryLoadAsync());
        }

        private async Task<bool> TryLoadAsync()
        {
            try
            {
                // On a new site, instances that start together must not each make a first key.
                await using var lease = await storage.ReadAsync(BlobName) is null
                    ? await leases.AcquireAsync("keys", TimeSpan.FromSeconds(10))
                    : null;
                services.GetRequiredService<IDataProtectionProvider>().CreateProtector("Fermata").Protect([]);
                return true;
            }
            catch (Exception exception) when (exception is StorageException or CryptographicException)
            {
                return false;
            }
        }
    }
}
