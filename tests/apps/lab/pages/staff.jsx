export { default } from "./request.jsx";

export const authorize = "Staff";
