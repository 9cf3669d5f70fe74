export { default } from "../cards/[count].jsx";
export const cdn = 3600;
