// Public: what unit tests import.
export { TestRouter, type TestRouterProps } from "./testing/TestRouter.tsx";
export { withRequest, type TestRequest } from "./testing/with-request.ts";
