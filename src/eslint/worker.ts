import { runAsWorker } from "synckit";
import type { Question } from "./protocol.js";
import { Session } from "./session.js";

const session = new Session();

runAsWorker((question: Question) => session.answer(question));
