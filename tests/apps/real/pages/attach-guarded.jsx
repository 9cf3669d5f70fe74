export { Attach as default } from "../parts/Attach.jsx";

export const authorize = true;
