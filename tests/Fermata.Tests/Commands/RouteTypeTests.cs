using System.Text.RegularExpressions;
using Fermata.Cli;

namespace Fermata.Tests.Commands;

public sealed class RouteTypeTests
{
    [Fact]
    public async Task WrongRouteOrMissingParameter_FailsTsc_AndARightOneDoesNot()
    {
        using var app = Scratch
            .App()
            .With("pages/products/[id=int].jsx", "export default () => null;")
            .With("pages/(docs)/help/[[...path]].jsx", "export default () => null;")
            .With(
                "links.ts",
                """
                import { route, type PageProps } from "fermata:routes";
                route("/"), route("/products/[id=int]", { id: 7 }), route("/help/[[...path]]", { path: ["a"] }), route("/help/[[...path]]");
                route("/product/[id=int]", { id: 7 });
                route("/products/[id=int]");
                route("/products/[id=int]", { slug: "7" });
                route("/help/[[...path]]", { path: "a" });
                export const id = ({ params }: PageProps<"/products/[id=int]">): string => params.id;
                export const slug = ({ params }: PageProps<"/products/[id=int]">): string => params.slug;
                """
            );
        await Workspace.BuildBundleAsync(app.Folder, _ => { }, default);

        var failure = await Assert.ThrowsAsync<CommandException>(() =>
            Packages.RunAsync(
                app.Folder,
                Workspace.Node,
                Workspace.NpmFile("typescript/bin/tsc"),
                "--noEmit",
                "--strict",
                "links.ts",
                "fermata-routes.d.ts"
            )
        );

        Assert.Equal("3 4 5 6 8", string.Join(' ', Regex.Matches(failure.Message, @"(?<=\.ts\()\d+").Select(line => line.Value).Distinct()));
    }
}
