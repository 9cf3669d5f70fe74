export { default } from "../tree/[seed].jsx";

export const cdn = 1;
