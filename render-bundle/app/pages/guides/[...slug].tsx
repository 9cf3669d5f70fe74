import { notFound } from "@fermata/react/server";
import type { ReactNode } from "react";
import { guides } from "../../data/guides.ts";

export default function Guide({ params }: { params: { slug: string[] } }): ReactNode {
  const guide = guides.find(({ path }) => path === params.slug.join("/")) ?? notFound();
  return (
    <article>
      <title>{`${guide.title} · Rest & Hold`}</title>
      <h1>{guide.title}</h1>
      <p>{guide.text}</p>
    </article>
  );
}
