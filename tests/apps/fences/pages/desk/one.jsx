export { OneQuery as default } from "../../parts/OneQuery.jsx";
