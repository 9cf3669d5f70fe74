export { NoQuery as default } from "../../parts/NoQuery.jsx";
