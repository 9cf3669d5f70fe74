// Runs in the build: what would work in Next.js and does nothing here, each with our form of it.

const inHead = "Render <title> and <meta> in the page: React moves them to the head.";
const inComponent = "Await the data in the page itself, or in a hole made with perRequest().";
const inEndpoint = "Map an endpoint in Program.cs to answer such requests.";
const listPaths = "Export a function named paths, which returns the parameters.";

const exportAdvice: Record<string, string> = {
  metadata: inHead,
  generateMetadata: inHead,
  viewport: inHead,
  generateViewport: inHead,
  generateStaticParams: listPaths,
  getStaticPaths: listPaths,
  getStaticProps: inComponent,
  getServerSideProps: inComponent,
  dynamic: "Export prerender = false to render the whole page with each request.",
  dynamicParams: "Call notFound() for parameters that have no page.",
  fetchCache: "fetch() has no cache here. Export revalidate to renew the shell.",
  maxDuration: "Set Fermata:RenderTimeout.",
  runtime: "Pages always run in Node.",
  experimental_ppr: "Every page has a shell unless it exports prerender = false.",
};

const fileAdvice: [RegExp, string][] = [
  [/^pages\/(.*\/)?page\.\w+$/, 'Its URL ends in "/page". Name it index to have it answer for its folder.'],
  [/^pages\/(.*\/)?layout\.\w+$/, "It is taken for a page. Name it _layout to have it wrap its folder."],
  [/^pages\/(.*\/)?loading\.\w+$/, "It is taken for a page. Put <Suspense fallback> around what loads."],
  [
    /^pages\/(.*\/)?(error|not-found|template)\.\w+$/,
    "It is taken for a page. An app has one error.tsx and one not-found.tsx, beside layout.tsx.",
  ],
];

/** Files that nothing here reads, each with what shows that it is meant as in Next.js. */
const strayAdvice: [name: RegExp, code: RegExp, advice: string][] = [
  [
    /^(middleware|proxy)\.[jt]s$/,
    /\b(middleware|proxy|default)\b/,
    "Write ASP.NET Core middleware, or export authorize from a page.",
  ],
  [
    /^next\.config\./,
    /^/,
    "Build options go into vite.config.ts, and redirects and headers into ASP.NET Core middleware.",
  ],
  [/^pages\/_(app|document)\./, /^export default/m, "Wrap all pages in layout.tsx."],
  [/^(pages\/)?sitemap\.[jt]s$/, /^export default/m, "Set Fermata:Sitemap to true."],
  [/^(pages\/)?(robots|manifest)\.[jt]s$/, /^export default/m, `Put the finished file into public/. ${inEndpoint}`],
  [/(^|\/)route\.[jt]s$/, /^export (const|(async )?function) (GET|POST|PUT|PATCH|DELETE)\b/m, inEndpoint],
  [/^pages\/api\/.*\.[jt]s$/, /^export default/m, inEndpoint],
  [/^pages\/([^_/][^/]*\/)*[^_/][^/.]*\.js$/, /^export default[^]*<\/\w*>/m, "End a page's name in .jsx or .tsx."],
];

/** In any of the app's files. */
const codeAdvice: [RegExp, string][] = [
  [
    /^\s*["']use cache\b/m,
    '"use cache" does nothing here. All that is outside holes is kept, until revalidate or a tag renews it.',
  ],
  [
    /\bprocess\.env\.NEXT_PUBLIC_/,
    "NEXT_PUBLIC_ variables do not reach the browser. Name it VITE_…, and read it from import.meta.env.",
  ],
  [/\bcookies\(\)\)?\.get\([^()]*\)[?!]?\.value\b/, "cookies().get() gives the value itself. Leave out .value."],
];

export const importAdvice: Record<string, string> = {
  "next/link": 'Import { Link } from "@fermata/react/client".',
  "next/navigation": 'The hooks are in "@fermata/react/client", redirect and notFound in "@fermata/react/server".',
  "next/router": 'Import { useRouter } from "@fermata/react/client".',
  "next/headers": 'Import { cookies, request } from "@fermata/react/server".',
  "next/cache": 'Import { revalidatePath, revalidateTag } from "@fermata/react/server".',
  "next/head": inHead,
  "next/image": 'Import { Image } from "@fermata/react/image", and end the import of its file in ?image.',
  "next/dynamic": `Use React's lazy(). For { ssr: false }, first call use(browser()), from "react-dom", in a component inside <Suspense>.`,
  "next/script":
    "Render <script async src>, which also runs after a Link, and add its origin to Fermata:Csp:Sources. Put inline code into an effect.",
  "next/font/google": "Import the font's package from @fontsource.",
};

/** For a file that the app imports. Its name is from the app's folder. */
export function habitsIn(file: string, code: string): string[] {
  const found = [
    ...fileAdvice.filter(([name]) => name.test(file)),
    ...codeAdvice.filter(([pattern]) => pattern.test(code)),
  ].map(([, advice]) => advice);
  const isLayout = /^(layout|pages\/(.*\/)?_layout)\.\w+$/.test(file);
  if (!isLayout && !/^pages\/([^_/][^/]*\/)*[^_/][^/]*$/.test(file)) return found;

  for (const [, name = ""] of code.matchAll(/^export (?:const|let|(?:async )?function) (\w+)/gm)) {
    if (Object.hasOwn(exportAdvice, name)) found.push(`The export "${name}" does nothing here. ${exportAdvice[name]}`);
    if (isLayout && ["revalidate", "prerender", "live", "cdn"].includes(name)) {
      found.push(`The export "${name}" does nothing in a layout. Export it from each page.`);
    }
  }
  if (/^export default [^(]*\(\s*\{[^}]*\bsearchParams\b/m.test(code)) {
    found.push("A page gets no searchParams. Read request().url in a hole, or call useSearchParams().");
  }
  return found;
}

/** For a file that is sent to the browser. It also runs on the server, where the variable has its value. */
export function settingsHabitIn(code: string): string | undefined {
  const read = /\bprocess\.env\b(?!\.(NODE_ENV\b|NEXT_PUBLIC_))(\.\w+)?/.exec(code)?.[0];
  const advice =
    "Its value ends up in the HTML for anyone to read, and the browser has none. Pass what is public as a prop.";
  return read && `A client component reads ${read}. ${advice}`;
}

/** For any file, imported or not. */
export function strayHabitIn(file: string, read: () => string): string | undefined {
  const advice = strayAdvice.find(([name, code]) => name.test(file) && code.test(read()))?.[2];
  return advice && `This file does nothing here. ${advice}`;
}
