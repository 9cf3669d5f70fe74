export { Editor as default } from "../../../parts/Editor.jsx";
