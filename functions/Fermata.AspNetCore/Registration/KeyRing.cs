using System.Reflection;
using System.Security.Cryptography;
using System.Xml.Linq;
using Fermata.Configuration;
using Fermata.Storage;
using Microsoft.AspNetCore.DataProtection;
using Microsoft.AspNetCore.DataProtection.AuthenticatedEncryption;
using Microsoft.AspNetCore.DataProtection.KeyManagement;
using Microsoft.AspNetCore.DataProtection.KeyManagement.Internal;
using Microsoft.AspNetCore.DataProtection.Repositories;
using Microsoft.Extensions.Options;

namespace Fermata.Registration;

/// <summary>
/// Keeps ASP.NET Core's data-protection keys in Blob Storage, so that a sign-in holds on every instance. It does nothing in an
/// app that names a place for them, before or after this.
/// </summary>
internal static class KeyRing
{
    public const string BlobName = "keys.xml";

    public static void AddKeyRing(this IServiceCollection services)
    {
        services.AddDataProtection();
        services.AddHostedService<Loader>();
        services
            .AddOptions<KeyManagementOptions>()
            .PostConfigure<BlobStorage, FermataOptions>(
                (keys, storage, options) =>
                    keys.XmlRepository ??=
                        storage.Exists && options.Storage.KeyRing != false ? new Repository(storage) : null
            );
        services
            .AddOptions<DataProtectionOptions>()
            .PostConfigure<IServiceProvider>(
                (protection, provider) =>
                {
                    // The framework's own name is the app's folder, which differs between hosts and deployments.
                    var folder = provider
                        .GetRequiredService<IHostEnvironment>()
                        .ContentRootPath.Trim()
                        .TrimEnd('/', '\\');
                    var name = protection.ApplicationDiscriminator?.TrimEnd('/', '\\') ?? folder;
                    if (IsInUse(provider) && name == folder)
                    {
                        protection.ApplicationDiscriminator = "Fermata";
                    }
                }
            );

        var loader = services.FirstOrDefault(service =>
            !service.IsKeyedService && service.ImplementationType?.Name == "DataProtectionHostedService"
        );
        if (loader is not null)
        {
            var describe = typeof(KeyRing).GetMethod(nameof(IdleLoader), BindingFlags.NonPublic | BindingFlags.Static)!;
            services[services.IndexOf(loader)] = (ServiceDescriptor)
                describe.MakeGenericMethod(loader.ImplementationType!).Invoke(null, null)!;
        }
    }

    /// <summary>The app's own. One that has none, as it has no sign-in, gets keys that all its instances share.</summary>
    public static IDataProtectionProvider ProtectionOf(IServiceProvider app)
    {
        if (app.GetService<IDataProtectionProvider>() is { } own)
        {
            return own;
        }

        var storage = app.GetRequiredService<BlobStorage>();
        if (!storage.Exists || app.GetRequiredService<FermataOptions>().Storage.KeyRing == false)
        {
            return new EphemeralDataProtectionProvider();
        }

        var services = new ServiceCollection().AddDataProtection().SetApplicationName("Fermata").Services;
        services.Configure<KeyManagementOptions>(keys => keys.XmlRepository = new Repository(storage));
        return services.BuildServiceProvider().GetRequiredService<IDataProtectionProvider>();
    }

    private static bool IsInUse(IServiceProvider provider) =>
        provider.GetRequiredService<IOptions<KeyManagementOptions>>().Value.XmlRepository is Repository;

    /// <summary>
    /// The framework loads the keys before the app may start, which would put storage in the way of a cold start. Its loader keeps
    /// its place and type, or AddAuthentication would add it again, but gets nothing to load.
    /// </summary>
    private static ServiceDescriptor IdleLoader<TLoader>()
        where TLoader : class, IHostedService =>
        ServiceDescriptor.Singleton<IHostedService, TLoader>(provider =>
            ActivatorUtilities.CreateInstance<TLoader>(provider, IsInUse(provider) ? [new NoKeys()] : [])
        );

    private sealed class NoKeys : IKeyRingProvider, IKeyRing
    {
        public IAuthenticatedEncryptor? DefaultAuthenticatedEncryptor => null;

        public Guid DefaultKeyId => Guid.Empty;

        public IKeyRing GetCurrentKeyRing() => this;

        public IAuthenticatedEncryptor? GetAuthenticatedEncryptorByKeyId(Guid keyId, out bool isRevoked)
        {
            isRevoked = false;
            return null;
        }
    }

    /// <summary>Azure's own repository, which can be had only by registering it.</summary>
    private sealed class Repository(BlobStorage storage) : IXmlRepository
    {
        private readonly Lazy<IXmlRepository> _blob = new(() =>
        {
            var blob = storage.Container.GetBlobClient(BlobName);
            var services = new ServiceCollection().AddDataProtection().PersistKeysToAzureBlobStorage(blob).Services;
            using var provider = services.BuildServiceProvider();
            return provider.GetRequiredService<IOptions<KeyManagementOptions>>().Value.XmlRepository!;
        });

        public IReadOnlyCollection<XElement> GetAllElements() => _blob.Value.GetAllElements();

        public void StoreElement(XElement element, string friendlyName)
        {
            if (GetAllElements().Any(other => other.Name.LocalName is not ("key" or "revocation")))
            {
                throw new CryptographicException(
                    $"The container's {BlobName} holds something other than keys, and is left alone. Set Fermata:Storage:Container to another."
                );
            }

            _blob.Value.StoreElement(element, friendlyName);
        }
    }

    private sealed class Loader(
        IServiceProvider services,
        BlobStorage storage,
        BlobLeases leases,
        [EngineClock] TimeProvider time
    ) : BackgroundService
    {
        protected override async Task ExecuteAsync(CancellationToken stoppingToken)
        {
            do
            {
                await Task.Delay(TimeSpan.FromSeconds(1), time, stoppingToken);
            } while (IsInUse(services) && (!storage.Available || !await TryLoadAsync()));
        }

        private async Task<bool> TryLoadAsync()
        {
            try
            {
                // On a new site, instances that start together must not each make a first key.
                var isNewSite = await storage.ReadAsync(BlobName) is null;
                await using var lease = isNewSite ? await leases.AcquireAsync("keys", TimeSpan.FromSeconds(10)) : null;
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
