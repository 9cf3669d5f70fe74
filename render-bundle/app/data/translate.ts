/** Gives a text in the page's language, with its {0} and {1} filled in. */
export type Translate = (english: string, ...values: (string | number)[]) => string;

export function translateWith(translations: Record<string, string>): Translate {
  return (english, ...values) =>
    (translations[english] ?? english).replace(/\{(\d)\}/g, (_, index: string) => String(values[Number(index)]));
}
