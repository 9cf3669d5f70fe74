import { Link } from "@fermata/react/client";
import { Counter } from "../../parts/client.jsx";

export default function Page({ params: { slug } }) {
  return (
    <div style={{ height: 5000 }}>
      <title>{slug.join(" ")}</title>
      <h1>{JSON.stringify(slug)}</h1>
      <Counter id="page-counter" />
      <p id="far" style={{ marginTop: 2000 }}>
        <Link id="next" href={`/docs/${slug.at(-1)}-next`}>
          Next
        </Link>
        <Link id="held" href={`/held/${slug.at(-1)}`}>
          Held
        </Link>
        <Link id="anchor" href="/docs/other#far">
          Anchor
        </Link>
      </p>
    </div>
  );
}
