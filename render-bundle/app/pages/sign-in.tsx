import { pathBase } from "@fermata/react/client";
import { request } from "@fermata/react/server";
import type { ReactNode } from "react";
import { Field } from "../components/Field.tsx";
import { translator } from "../data/language.ts";

export const prerender = false;

export default async function SignIn(): Promise<ReactNode> {
  const t = await translator();
  const { url, user, items } = request();
  const returnUrl = url.searchParams.get("ReturnUrl") ?? "";
  // Site.cs sends a name that it refuses back here.
  const refused = url.searchParams.get("refused");
  const problem = refused ? t("A name has at most 40 characters.") : t("Give a name.");
  const isForbidden = user && !user.roles.includes("staff") && returnUrl.startsWith(`${pathBase}/staff`);
  return (
    <section className="narrow">
      <title>{`${t("Sign in")} · Rest & Hold`}</title>
      <h1>{t("Sign in")}</h1>
      {isForbidden && (
        <p className="wrong">{t("You are signed in as {0}, but that page is for staff only.", user.name ?? "")}</p>
      )}
      {/* Site.cs sets this item, and maps the form's endpoint, only in Development. */}
      {items.demoSignIn ? (
        <form method="post" action={`${pathBase}/api/sign-in`}>
          <input type="hidden" name="returnUrl" value={returnUrl} />
          <Field
            label={t("Any name")}
            name="name"
            maxLength={40}
            defaultValue={refused ?? ""}
            error={refused === null ? undefined : problem}
          />
          <div className="buy">
            <button>{t("Sign in")}</button>
            <label>
              <input type="checkbox" name="staff" defaultChecked={Boolean(url.searchParams.get("staff"))} />
              {t("As staff")}
            </label>
          </div>
        </form>
      ) : (
        <p>{t("The demo sign-in exists only in Development. Add your identity provider in Site.cs.")}</p>
      )}
    </section>
  );
}
