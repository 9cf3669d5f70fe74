export { default } from "../static/[id].jsx";

export const revalidate = 0.5;
