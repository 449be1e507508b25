export { rules } from "../../rules/index.js";
