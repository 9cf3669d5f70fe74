namespace Fermata.Configuration;

/// <summary>
/// Asks for the engine's own <see cref="TimeProvider"/>. The app's may be set back or stopped, as in its tests, while our times
/// are compared with those of Node and of other instances.
/// </summary>
[AttributeUsage(AttributeTargets.Parameter)]
internal sealed class EngineClockAttribute() : FromKeyedServicesAttribute(ServiceKey)
{
    public const string ServiceKey = "Fermata";
}
