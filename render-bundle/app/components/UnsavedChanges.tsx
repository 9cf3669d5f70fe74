"use client";
import { useBlocker } from "@fermata/react/client";
import { useEffect, useRef, type ReactNode } from "react";
import { useTranslator } from "./Translations.tsx";

/** Asks before a link or Back takes the visitor away from what they have typed. */
export function UnsavedChanges({ isDirty }: { isDirty: boolean }): ReactNode {
  const t = useTranslator();
  const { isBlocked, proceed, stay } = useBlocker(isDirty);
  const dialog = useRef<HTMLDialogElement>(null);
  useEffect(() => (isBlocked ? dialog.current?.showModal() : dialog.current?.close()), [isBlocked]);

  return (
    <dialog ref={dialog} aria-labelledby="unsaved" onCancel={stay}>
      <p id="unsaved">{t("You have changes that are not saved.")}</p>
      <div className="buy">
        <button onClick={stay}>{t("Keep editing")}</button>
        <button onClick={proceed} className="quiet">
          {t("Discard them")}
        </button>
      </div>
    </dialog>
  );
}
