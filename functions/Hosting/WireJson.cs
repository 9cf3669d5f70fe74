using System.Text.Json;
using System.Text.Json.Serialization;
using Fermata.Bundles;
using Fermata.Pages;
using Fermata.Pool;
using Fermata.Shells;

namespace Fermata.Hosting;

/// <summary>Generated serializers for what Node sends and storage holds: reflection would slow a cold start.</summary>
[JsonSourceGenerationOptions(
    JsonSerializerDefaults.Web,
    UseStringEnumConverter = true,
    RespectNullableAnnotations = true
)]
[JsonSerializable(typeof(Manifest))]
[JsonSerializable(typeof(Refusal))]
[JsonSerializable(typeof(NodeReply.DocumentHead))]
[JsonSerializable(typeof(NodeLog.Record))]
[JsonSerializable(typeof(ShellRenderer.Reply), TypeInfoPropertyName = "ShellReply")]
[JsonSerializable(typeof(ShellFacts))]
[JsonSerializable(typeof(InvalidationLog))]
[JsonSerializable(typeof(ActionHandler.Reply), TypeInfoPropertyName = "ActionReply")]
internal sealed partial class WireJson : JsonSerializerContext;
