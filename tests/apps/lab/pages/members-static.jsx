export { default } from "./index.jsx";

export const authorize = true;
