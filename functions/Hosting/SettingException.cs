namespace Fermata.Hosting;

/// <summary>The app cannot start as it is set up. The message says what to change.</summary>
internal sealed class SettingException(string message) : Exception(message);
