using Azure.Core;
using Azure.Core.Pipeline;
using Azure.Identity;
using Azure.Storage.Blobs;
using Fermata.Configuration;

namespace Fermata.Storage;

/// <summary>Reads a connection the way the Functions host does: a connection string, or an address and an identity.</summary>
internal static class StorageConnection
{
    public static BlobContainerClient Open(IConfigurationSection section, FermataOptions.StorageOptions options)
    {
        // Azurite refuses the client's default version. Retries are few, as a visitor may be waiting.
        var client = new BlobClientOptions(BlobClientOptions.ServiceVersion.V2025_11_05)
        {
            Retry =
            {
                MaxRetries = 1,
                Delay = TimeSpan.FromMilliseconds(100),
                NetworkTimeout = options.Timeout,
            },
            Diagnostics = { IsLoggingEnabled = false, IsDistributedTracingEnabled = false },
            Transport = new HttpClientTransport(UntracedHandler()),
        };
        try
        {
            if (AddressIn(section) is { } address)
            {
                var credential = CredentialFor(section, Environment.GetEnvironmentVariable);
                return new BlobServiceClient(new Uri(address), credential, client).GetBlobContainerClient(
                    options.Container
                );
            }

            if (string.IsNullOrEmpty(section.Value))
            {
                throw new SettingException(
                    $"The setting {options.Connection} is missing. Give it the connection string of a storage account, or UseDevelopmentStorage=true for Azurite."
                );
            }

            return new BlobServiceClient(section.Value, client).GetBlobContainerClient(options.Container);
        }
        catch (Exception exception) when (exception is FormatException or ArgumentException)
        {
            // Without the value, which may hold a key.
            throw new SettingException(
                $"The setting {options.Connection} is neither a storage connection string nor an HTTPS blobServiceUri."
            );
        }
    }

    /// <summary>A managed identity only when asked for by name, or where Azure offers one: anywhere else, looking for it only waits.</summary>
    public static TokenCredential CredentialFor(IConfigurationSection connection, Func<string, string?> variable)
    {
        if ("managedidentity".Equals(connection["credential"], StringComparison.OrdinalIgnoreCase))
        {
            return ManagedIdentity(connection["clientId"]);
        }

        var isInAzure = !string.IsNullOrEmpty(variable("IDENTITY_ENDPOINT") ?? variable("MSI_ENDPOINT"));
        return isInAzure
            ? ManagedIdentity(connection["clientId"] ?? variable("AZURE_CLIENT_ID"))
            : new AzureCliCredential();
    }

    public static TokenCredential ManagedIdentity(string? clientId) =>
        new ManagedIdentityCredential(
            string.IsNullOrEmpty(clientId)
                ? ManagedIdentityId.SystemAssigned
                : ManagedIdentityId.FromUserAssignedClientId(clientId)
        );

    /// <summary>With no propagator it makes no activities. Otherwise each poll of the log would be a trace.</summary>
    private static SocketsHttpHandler UntracedHandler() =>
        new()
        {
            ActivityHeadersPropagator = null,
            AllowAutoRedirect = false,
            UseCookies = false,
            MaxConnectionsPerServer = 50,
            PooledConnectionLifetime = TimeSpan.FromMinutes(5),
        };

    /// <summary>Null for a connection string. Aspire gives the address alone, or after "Endpoint=".</summary>
    private static string? AddressIn(IConfigurationSection section)
    {
        if (section.Value?.Trim() is { Length: > 0 } value)
        {
            var address = value.StartsWith("Endpoint=", StringComparison.OrdinalIgnoreCase)
                ? value["Endpoint=".Length..].Split(';')[0].Trim('"')
                : value;
            return address.StartsWith("https://", StringComparison.OrdinalIgnoreCase) ? address : null;
        }

        if (section["blobServiceUri"] is { } uri)
        {
            return uri;
        }

        return section["accountName"] is { } account ? $"https://{account}.blob.core.windows.net" : null;
    }
}
