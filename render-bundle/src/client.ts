// Public: what client components import. Server components may render Link.
export { useParams, usePathname, useRouter, useSearchParams, useServerInsertedHTML } from "./shared/hooks.ts";
export { Form, type FormProps } from "./shared/Form.tsx";
export { Link, type LinkProps } from "./shared/Link.tsx";
export { pathBase } from "./shared/path-base.ts";
export { useBlocker, type Blocker } from "./shared/use-blocker.ts";
export { useSubmit, type Submission, type SubmitFailure } from "./shared/use-submit.ts";
export type { ErrorProps, NavigateOptions, Router } from "./shared/types.ts";
