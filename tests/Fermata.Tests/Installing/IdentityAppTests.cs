using Fermata.Cli;

namespace Fermata.Tests.Installing;

/// <summary>Microsoft's own MVC template with Identity and SQLite. It runs with <c>npm run test:outside</c>.</summary>
[Collection(Lanes.Commands)]
public sealed class IdentityAppTests(World world)
{
    private const string EntityFramework = "Fermata.EntityFrameworkCore";

    [Fact(Explicit = true)]
    public async Task ItsSignInGuardsQueries_ItsWritesRefreshPages_AndAStrangersPackageIsRefused()
    {
        using var app = new Scratch();
        await Packages.RunAsync(
            app.Folder,
            "dotnet",
            "new",
            "mvc",
            "--auth",
            "Individual",
            "--name",
            "Club",
            "--output",
            ".",
            "--no-update-check"
        );
        await Packages.FermataAsync(world, app.Folder, "add");
        await Packages.RunAsync(
            app.Folder,
            "dotnet",
            "add",
            "package",
            EntityFramework,
            "--version",
            await Packages.RevisionAsync(world)
        );
        AddMembers(app);

        await VisitAsync(
            app,
            ["watch", "--non-interactive", "--no-launch-profile", "--"],
            "Development",
            "ada@example.com"
        );
        await Packages.RunAsync(
            app.Folder,
            "dotnet",
            "publish",
            "--output",
            ".fermata/site",
            "--disable-build-servers"
        );
        await VisitAsync(
            app,
            [app[".fermata/site/Club.dll"], "--contentRoot", app[".fermata/site"]],
            "Production",
            "bob@example.com"
        );

        using var stranger = new Scratch().With(
            $"{EntityFramework}.csproj",
            """<Project Sdk="Microsoft.NET.Sdk"><PropertyGroup><TargetFramework>net10.0</TargetFramework></PropertyGroup></Project>"""
        );
        await Packages.RunAsync(
            stranger.Folder,
            "dotnet",
            "pack",
            "-p:Version=1.0.0-stranger",
            "--output",
            app["vendor/fermata"],
            "--disable-build-servers"
        );
        await Packages.RunAsync(app.Folder, "dotnet", "add", "package", EntityFramework, "--version", "1.0.0-stranger");
        var refusal = await Assert.ThrowsAsync<CommandException>(() =>
            Packages.RunAsync(app.Folder, "dotnet", "build", "--disable-build-servers")
        );
        Assert.Contains("FERMATA104", refusal.Message);
    }

    private static void AddMembers(Scratch app)
    {
        app.Edit(
            "Program.cs",
            "var app = builder.Build();",
            "builder.AddFermata();\nvar app = builder.Build();\napp.MapFermata();"
        );
        app.Edit("Program.cs", "<ApplicationDbContext>(options =>", "<ApplicationDbContext>((services, options) =>");
        app.Edit("Program.cs", "UseSqlite(connectionString)", "UseSqlite(connectionString).UseFermata(services)");
        app.With(
            "Members.cs",
            """
            using Club.Data;
            using Fermata;
            using Microsoft.AspNetCore.Authorization;
            using Microsoft.EntityFrameworkCore;

            [ReactService]
            public sealed class Members(ApplicationDbContext db)
            {
                public Task<bool> ExistsAsync(string email) => db.Users.AnyAsync(user => user.Email == email);

                [ReactQuery, Authorize]
                public IAsyncEnumerable<string> Find(string email) =>
                    db.Users.Where(user => user.Email == email).Select(user => user.UserName!).AsAsyncEnumerable();
            }
            """
        );
        app.With(
            "app/pages/members/[email].tsx",
            """
            import { Members } from "fermata:dotnet";
            import { Finder } from "../../Finder.tsx";
            export default async function Page({ params }) {
              return <><h1 id="known">{(await Members.exists(params.email)) ? "Known" : "Unknown"}</h1><Finder email={params.email} /></>;
            }
            """
        );
        app.With(
            "app/Finder.tsx",
            """
            "use client";
            import { Members } from "fermata:queries";
            import { useEffect, useState } from "react";
            export function Finder({ email }) {
              const [found, setFound] = useState("");
              useEffect(() => void Array.fromAsync(Members.find(email)).then(String, (error) => error.code).then(setFound), [email]);
              return <p id="found">{found}</p>;
            }
            """
        );
    }

    private async Task VisitAsync(Scratch app, string[] command, string environment, string email)
    {
        var (url, log) = (new Uri($"http://127.0.0.1:{TestPorts.Take()}"), new Lines());
        var start = ChildProcess.StartInfo(
            "dotnet",
            [.. command, "--urls", $"{url}", "--environment", environment],
            app.Folder
        );
        await using var site = new ChildProcess(start, log.Add);
        await log.WaitForAsync(@"Node \d+ is ready", limit: 5 * Patience.Limit);
        await using var tab = await world.NewTabAsync(url);
        await tab.Page.GotoAsync($"/members/{email}");
        await tab.SeesAsync("#known", "Unknown");
        await tab.SeesAsync("#found", "unauthenticated");

        await FillAsync("Register", "Password", "ConfirmPassword");
        await tab["#confirm-link"].ClickAsync();
        await Expect(tab["body"]).ToContainTextAsync("Thank you for confirming");
        await FillAsync("Login", "Password");
        await Expect(tab["body"]).ToContainTextAsync($"Hello {email}");

        await tab.Page.GotoAsync($"/members/{email}");
        await tab.SeesAsync("#found", email);
        await Patience.UntilAsync(
            () => tab.Page.EvaluateAsync<string>("fetch(location.href).then((page) => page.text())"),
            html => html.Contains(">Known<")
        );

        async Task FillAsync(string page, params string[] passwords)
        {
            await tab.Page.GotoAsync($"/Identity/Account/{page}");
            await tab["#Input_Email"].FillAsync(email);
            foreach (var name in passwords)
            {
                await tab[$"#Input_{name}"].FillAsync("Only-for-this-test-1");
            }

            await tab["#Input_Email"].PressAsync("Enter");
        }
    }
}
