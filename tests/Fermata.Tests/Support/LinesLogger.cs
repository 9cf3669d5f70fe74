using Microsoft.Extensions.Logging;

namespace Fermata.Tests.Support;

/// <summary>Takes the log of code that runs in the test's own process.</summary>
public sealed class LinesLogger(Lines lines) : ILogger, ILoggerProvider
{
    public static ILoggerFactory FactoryFor(Lines lines) => new LoggerFactory([new LinesLogger(lines)]);

    public ILogger CreateLogger(string categoryName) => this;

    public IDisposable? BeginScope<TState>(TState state)
        where TState : notnull => null;

    public bool IsEnabled(LogLevel logLevel) => logLevel >= LogLevel.Warning;

    public void Log<TState>(
        LogLevel logLevel,
        EventId eventId,
        TState state,
        Exception? exception,
        Func<TState, Exception?, string> formatter
    ) => lines.Add(formatter(state, exception));

    public void Dispose() { }
}
