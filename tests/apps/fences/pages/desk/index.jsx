export { Console as default } from "../../parts/Desk.jsx";
