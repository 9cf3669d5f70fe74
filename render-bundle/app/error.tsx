"use client";
import { useRouter, type ErrorProps } from "@fermata/react/client";
import type { ReactNode } from "react";
import { useTranslator } from "./components/Translations.tsx";

export default function ErrorMessage({ digest, hole }: ErrorProps): ReactNode {
  const t = useTranslator();
  const router = useRouter();
  const retry = (
    <span role="alert" className="wrong">
      {t("This did not load.")} {digest && `(${digest}) `}
      <button className="quiet" onClick={() => router.refresh().catch(() => location.reload())}>
        {t("Try again")}
      </button>
    </span>
  );
  if (hole) return retry;
  return (
    <section className="narrow">
      <title>{`${t("Error")} · Rest & Hold`}</title>
      <h1>{t("A wrong note")}</h1>
      <p>{retry}</p>
    </section>
  );
}
