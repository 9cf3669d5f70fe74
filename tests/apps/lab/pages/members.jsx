export { default } from "./request.jsx";

export const authorize = true;
