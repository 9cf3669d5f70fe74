using Fermata.Cli;
using Fermata.Cli.Running;

namespace Fermata.Tests.Support;

/// <summary>The machine's nginx as a shared cache on loopback, set up as docs/cdn.md says. The benchmark uses it too.</summary>
internal sealed class Nginx : IAsyncDisposable
{
    private readonly string _folder = Directory.CreateTempSubdirectory("fermata-nginx-").FullName;
    private readonly ChildProcess _process;

    private Nginx(int originPort)
    {
        var program = ChildProcess.FindOnPath("nginx")
            ?? throw new CommandException(
                "This needs nginx on the PATH: apt-get install nginx-light, or brew install nginx."
            );
        File.WriteAllText(
            Path.Combine(_folder, "nginx.conf"),
            $$"""
            daemon off;
            {{(Environment.IsPrivilegedProcess ? "user root;" : "")}}
            pid pid;
            events {}
            http {
              access_log off;
              client_body_temp_path body; proxy_temp_path proxy; fastcgi_temp_path fastcgi; uwsgi_temp_path uwsgi; scgi_temp_path scgi;
              proxy_cache_path cache keys_zone=site:1m;
              server {
                listen 127.0.0.1:{{Url.Port}};
                location / {
                  proxy_pass http://127.0.0.1:{{originPort}};
                  proxy_http_version 1.1;
                  proxy_set_header Host $http_host;
                  proxy_buffer_size 16k;
                  proxy_buffers 8 16k;
                  proxy_cache site;
                }
              }
            }
            """
        );
        _process = new(
            ChildProcess.StartInfo(program, ["-p", _folder, "-c", "nginx.conf", "-e", "stderr"]),
            Console.Error.WriteLine
        );
    }

    public Uri Url { get; } = new($"http://127.0.0.1:{Ports.AnyFree()}");

    /// <summary>The headers and the body of each response that it keeps.</summary>
    public IEnumerable<string> Kept => Directory.GetFiles(Path.Combine(_folder, "cache")).Select(File.ReadAllText);

    public static async Task<Nginx> StartAsync(int originPort)
    {
        var nginx = new Nginx(originPort);
        while (!File.Exists(Path.Combine(nginx._folder, "pid")) && !nginx._process.Exited.IsCompleted)
        {
            await Task.Delay(20);
        }

        return nginx;
    }

    public async ValueTask DisposeAsync()
    {
        await _process.DisposeAsync();
        Directory.Delete(_folder, recursive: true);
    }
}
