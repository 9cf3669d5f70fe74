using System.Text.Json;
using System.Text.Json.Serialization;

namespace Fermata.Actions;

/// <summary>What an action gives. The serializers are generated, because reflection would slow a cold start.</summary>
[JsonSourceGenerationOptions(
    JsonSerializerDefaults.Web,
    UseStringEnumConverter = true,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    RespectNullableAnnotations = true
)]
[JsonSerializable(typeof(ActionReply))]
[JsonSerializable(typeof(ActionAnswer.Head))]
internal sealed partial class ActionJson : JsonSerializerContext;
