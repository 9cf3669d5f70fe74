namespace Fermata;

/// <summary>
/// Marks a static method that takes a result type, and returns its value or throws its failure. It is applied to every service
/// method of this project that returns that type.
/// </summary>
/// <example>
/// <code>
/// [ReactResult]
/// public static T Unwrap&lt;T&gt;(Result&lt;T&gt; result) =>
///     result.IsSuccess ? result.Value : throw new ReactServiceException("There is no such thing.", "not-found");
/// </code>
/// </example>
[AttributeUsage(AttributeTargets.Method, Inherited = false)]
public sealed class ReactResultAttribute : Attribute;
