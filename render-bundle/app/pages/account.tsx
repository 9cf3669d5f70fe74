import { Link, pathBase } from "@fermata/react/client";
import { perRequest, request } from "@fermata/react/server";
import { Suspense, type ReactNode } from "react";
import { translator } from "../data/language.ts";

export const authorize = true;

const Welcome = perRequest("welcome", async () => {
  const t = await translator();
  const { user } = request();
  return (
    <>
      <p>{t("Signed in as {0}.", user?.name ?? "")}</p>
      {user?.roles.includes("staff") && (
        <p>
          <Link href="/staff">{t("Edit products")}</Link>
        </p>
      )}
    </>
  );
});

export default async function Account(): Promise<ReactNode> {
  const t = await translator();
  return (
    <section className="narrow">
      <title>{`${t("Your account")} · Rest & Hold`}</title>
      <h1>{t("Your account")}</h1>
      <Suspense fallback={<span className="skeleton line" />}>
        <Welcome />
      </Suspense>
      <form method="post" action={`${pathBase}/api/sign-out`}>
        <button>{t("Sign out")}</button>
      </form>
    </section>
  );
}
