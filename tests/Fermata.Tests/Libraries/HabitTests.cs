using Fermata.Cli;

namespace Fermata.Tests.Libraries;

[Collection(Lanes.OwnSites)]
public sealed class HabitTests
{
    private const string Page = "export default function Page() { return <p></p>; }";

    // A null advice is for a file that only looks like one of these.
    private static readonly (string File, string Code, string? Advice)[] Habits =
    [
        ("middleware.ts", "export function middleware() {}", "ASP.NET Core middleware"),
        ("next.config.mjs", "export default {};", "vite.config.ts"),
        ("sitemap.ts", "export default () => [];", "Fermata:Sitemap"),
        ("pages/_app.tsx", Page, "layout.tsx"),
        ("pages/about.js", Page, ".jsx or .tsx"),
        ("pages/api/orders.ts", "export default function handler() {}", "Program.cs"),
        ("pages/feed/route.ts", "export async function GET() {}", "Program.cs"),
        ("pages/shop/page.jsx", Page, "Name it index"),
        ("pages/shop/error.jsx", Page, "one error.tsx"),
        ("pages/shop/_layout.jsx", $"export const revalidate = 5;\n{Page}", "from each page"),
        ("pages/forced.jsx", $"export const dynamic = 'force-dynamic';\n{Page}", "prerender = false"),
        ("pages/cached.jsx", $"'use cache';\n{Page}", "outside holes is kept"),
        ("pages/public.jsx", "export default () => process.env.NEXT_PUBLIC_KEY;", "import.meta.env"),
        ("pages/cookie.jsx", "export default async () => (await cookies()).get('a')?.value;", "Leave out .value"),
        ("pages/query.jsx", "export default function Page({ searchParams }) {}", "request().url"),
        ("pages/secret.jsx", "'use client'; export default () => process.env.KEY;", "reads process.env.KEY"),
        ("pages/setting.jsx", "export default () => process.env.KEY;", null),
        ("pages/prices.js", "export default [1, 2];", null),
        ("pages/_parts/route.ts", "export const route = '/';", null),
    ];

    [Fact]
    public async Task HabitsFromNextJs_EachGetOneWarning_WithOurFormOfIt()
    {
        using var app = Scratch.App();
        Array.ForEach(Habits, habit => app.With(habit.File, habit.Code));
        var output = new Lines();
        await Workspace.BuildBundleAsync(app.Folder, output.Add, default);

        var lines = output.ToString().Split('\n');
        Assert.All(Habits, habit =>
        {
            var warnings = lines.Where(line => line.StartsWith($"Warning: {habit.File}: ", StringComparison.Ordinal));
            Assert.Equal(
                habit.Advice is null ? [] : [true],
                warnings.Select(line => line.Contains(habit.Advice ?? ""))
            );
        });
    }
}
