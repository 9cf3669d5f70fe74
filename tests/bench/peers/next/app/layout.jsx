export { Layout as default } from "../../page/content.jsx";
