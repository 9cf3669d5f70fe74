using Fermata.Configuration;
using Fermata.Contracts;
using Fermata.Requests;
using Fermata.Variants;

namespace Fermata.Registration;

/// <summary>
/// Keeps an app from starting on a .NET whose private details have changed, where that would give wrong results in silence.
/// docs/contributing.md lists these, and the others, which fail safely by themselves.
/// </summary>
internal static class PrivateDetails
{
    /// <exception cref="SettingException">One has changed.</exception>
    public static void Check()
    {
        Require(AmbientContext.IsSupported, "give each call its own HttpContext");
        Require(AppCultures.IsSupported, "find the app's cultures");
        Require(StoredMembers.IsSupported, "read a property's code, to notice an argument that would be dropped");
    }

    private static void Require(bool isSupported, string task)
    {
        if (!isSupported)
        {
            throw new SettingException(
                $"On .NET {Environment.Version}, Fermata cannot {task}. Upgrade Fermata, or run the app on .NET 10, untrimmed."
            );
        }
    }
}
