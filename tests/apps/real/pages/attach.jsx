export { Attach as default } from "../parts/Attach.jsx";
