import { expect, test } from "vitest";
import { GATES } from "../src/boundaries/table.js";
import { boundaryFixture } from "./support/boundaries.js";
import { Scratch, TSCONFIG, type FileMap } from "./support/project.js";

const ROWS = {
  json: `JSON.stringify(new Tagged()); // !
    JSON.stringify(new Order());
    JSON.stringify(new Ledger(), (_, value) => String(value));
    (JSON.parse("") as Order).total(); // !
    new Date((JSON.parse("") as Order).at).getTime();
    (JSON.parse("", (_, value) => value) as Order).total();`,
  stable: `import stringify from "json-stable-stringify";
    stringify(new Tagged()); // !
    stringify(new Order());`,
  bull: `import type { Queue } from "bull";
    declare const queue: Queue;
    void queue.add("named", new Ledger(), { attempts: 2 }); // !
    void queue.add({ at: new Date() });`,
  namesake: `const JSON = { stringify: (value: unknown) => value };
    JSON.stringify(new Ledger());
    const structuredClone = (value: unknown) => 1;
    structuredClone(new Task());`,
  response: `Response.json(new Ledger()); // !
    Response.json(new Order());
    export async function load() {
      const response = await fetch("/order");
      const order: Order = await response.json(); // !
      const other: Order = await response.json();
      return [order.total(), other.at];
    }`,
  axios: `import axios, { type AxiosInstance } from "axios";
    void axios.post("/", new Tagged()); // !
    void axios.post("/", new Order());
    const http = axios.create();
    void http.put("/", { ledger: new Ledger() }); // !
    export const typed = (client: AxiosInstance) => client.patch("/", new Ledger()); // !`,
  httpClients: `import type { HttpClient } from "@angular/common/http";
    import type { HttpService } from "@nestjs/axios";
    export const angular = (http: HttpClient) => http.post<Order>("/", new Tagged()); // !
    export const nest = (httpService: HttpService) => httpService.post("/", new Ledger()); // !
    export const own = (http: { post(url: string, body: unknown): void }) => http.post("/", new Ledger());`,
  nextResponse: `import { NextResponse } from "next/server";
    NextResponse.json({ ledger: new Ledger() }); // !
    NextResponse.json(new Order());`,
  express: `import express, { Router, type Response, type RequestHandler } from "express";
    export function show(res: Response) {
      res.status(200).json(new Ledger()); // !
      res.jsonp(new Tagged()); // !
      res.send(new Tagged()); // !
      res.json(new Order());
    }
    express().get("/", (req, res) => res.json(new Ledger())); // !
    const router = Router();
    router.get("/", (req, res) => res.json(new Ledger())); // !
    export const typed: RequestHandler = (req, res) => res.json(new Ledger()); // !
    export const qualified = (res: express.Response) => res.json(new Ledger()); // !`,
  fastify: `import Fastify, { type FastifyInstance, type FastifyPluginAsync, type FastifyReply } from "fastify";
    export function show(reply: FastifyReply) {
      reply.code(200).send(new Ledger()); // !
      reply.send(new Error("no"));
      reply.send({ error: new Error("no") }); // !
    }
    const app = Fastify();
    app.get("/", async () => new Tagged()); // !
    app.get("/", async () => new Order());
    app.get("/", (request, reply) => { reply.send(new Tagged()); }); // !
    export const routes = (server: FastifyInstance) => server.post("/", () => new Ledger()); // !
    export const plugin: FastifyPluginAsync = async (server) => { server.get("/", () => new Ledger()); }; // !
    const schema = { response: { 200: { type: "object", properties: { sum: { type: "integer" } } } } };
    app.get("/", { schema }, async () => new Ledger());
    app.get("/", { schema }, (request, reply) => { reply.send(new Ledger()); });`,
  bullmq: `import { Queue, Worker, type Job } from "bullmq";
    const queue = new Queue("mail");
    queue.add("a", new Ledger()); // !
    queue.add("a", new Note());
    queue.addBulk([{ name: "a", data: new Tagged() }]); // !
    queue.addBulk([{ name: "a", data: new Note(), opts: { tags: new Set() } }]);
    export const many = (all: Ledger[]) => queue.addBulk(all.map((data) => ({ name: "a", data }))); // !
    export const update = (job: Job) => job.updateData(new Ledger()); // !
    export const keep = (job: Job) => job.updateData(new Note());
    export const work = (job: Job<Order>) => job.data.at.getTime(); // !
    export const part = ({ data }: Job<Order>) => data.total(); // !
    export const right = (job: Job<Order>) => new Date(job.data.at).getTime();
    new Worker<Order>("mail", async (job) => job.data.total()); // !`,
  serverProps: `export async function getServerSideProps() {
      if (Math.random()) return { props: { at: new Date().toISOString() } };
      if (Math.random()) return { notFound: true };
      return { props: { order: new Order() } }; // !
    }`,
  staticProps: `export const getStaticProps = async () => ({ props: { at: new Date() } }); // !`,
  clone: `structuredClone(new Task()); // !
    structuredClone(new Order()).total(); // !
    structuredClone(new Order()).at.getTime();
    window.structuredClone(new Task()); // !
    structuredClone(new Ledger());`,
  messages: `self.postMessage(new Task()); // !
    postMessage(new Task()); // !
    self.postMessage(new Tagged());
    new Worker("a.js").postMessage(new Task()); // !
    const channel = new MessageChannel();
    channel.port1.postMessage(new Task()); // !
    const { port2 } = new MessageChannel();
    port2.postMessage(new Task()); // !
    export const wrong = (event: MessageEvent<Order>) => event.data.total(); // !
    export const right = (event: MessageEvent<Order>) => event.data.at.getTime();`,
  threads: `import { MessageChannel, parentPort, Worker } from "node:worker_threads";
    parentPort?.postMessage(new Task()); // !
    new Worker("a.js").postMessage(new Ledger());
    new MessageChannel().port1.postMessage(new Task()); // !
    parentPort!.on("message", (order: Order) => order.total()); // !
    parentPort!.once("message", (order: Order) => order.at.getTime());`,
  indexedDb: `export function save(db: IDBDatabase, store: IDBObjectStore) {
      db.transaction("a", "readwrite").objectStore("a").put(new Task()); // !
      store.add(new Task()); // !
      store.put(new Tagged());
    }`,
  indexedDbStore: `export const save = (store: IDBObjectStore) => store.add(new Task()); // !`,
  idb: `import { openDB, type IDBPDatabase } from "idb";
    export async function save(other: IDBPDatabase) {
      const db = await openDB("a");
      await db.put("a", new Task()); // !
      await other.add("a", new Ledger());
      const wrong: Order = await db.get("a", 1); // !
      const right: Order[] = await db.getAll("a");
      return [wrong.total(), right[0].at.getTime()];
    }`,
  electron: `import { ipcMain, ipcRenderer, type BrowserWindow } from "electron";
    ipcRenderer.send("a", new Task()); // !
    ipcRenderer.send("a", 1, new Task()); // !
    ipcRenderer.send("a", new Tagged());
    export const tell = (window: BrowserWindow) => window.webContents.send("a", new Task()); // !
    ipcRenderer.invoke("a", new Task()); // !
    export const ask = async () => ((await ipcRenderer.invoke("a")) as Order).total(); // !
    export const when = async () => ((await ipcRenderer.invoke("a")) as Order).at.getTime();
    ipcMain.handle("a", () => new Task()); // !
    ipcMain.handle("a", (event, order: Order) => order.total()); // !
    ipcMain.handle("a", (event, order: Order) => order.at);
    ipcMain.on("a", (event, order: Order) => order.total()); // !
    ipcMain.on("a", (event, id: number, order: Order) => order.total()); // !
    ipcMain.on("a", (event) => event.reply("a", new Task())); // !
    ipcRenderer.on("a", (event, order: Order) => order.at.getTime());`,
  firestoreWeb: `import { addDoc, collection, doc, getFirestore, setDoc } from "firebase/firestore";
    const db = getFirestore();
    setDoc(doc(db, "a/1"), new Order()); // !
    addDoc(collection(db, "a"), { ...new Tagged() }); // !
    setDoc(doc(db, "a/1"), { ...new Order() });
    const converted = doc(db, "a/1").withConverter({} as never);
    setDoc(converted, new Order());`,
  firestoreAdmin: `import { getFirestore } from "firebase-admin/firestore";
    import { Firestore } from "@google-cloud/firestore";
    getFirestore().collection("a").doc("1").set(new Order()); // !
    new Firestore().collection("a").add({ order: new Order() }); // !
    getFirestore().doc("a/1").create({ at: new Date() });
    getFirestore().collection("a").withConverter({} as never).doc("1").set(new Order());`,
};

const declared = (name: string, text: string): FileMap => ({
  [`node_modules/${name}/package.json`]: { name, version: "1.0.0" },
  [`node_modules/${name}/index.d.ts`]: text,
});

/** Laid out as the real packages are, where that decides which package declares a name. */
const INSTALLED: FileMap = {
  ...declared("@types/express", "declare function e(): any; declare namespace e { interface Response {} } export = e;"),
  ...declared("bullmq", 'export * from "./classes";'),
  "node_modules/bullmq/classes.d.ts": "export class Queue {} export class Worker<T> {} export class Job<T = any> {}",
  ...declared("firebase", ""),
  "node_modules/firebase/firestore.d.ts": 'export * from "@firebase/firestore";',
  ...declared(
    "@firebase/firestore",
    `export class DocumentReference<T> {} export function doc(): DocumentReference<object>;
    export function setDoc(): void; export function addDoc(): void;`,
  ),
};

test.for([
  ["absent", {}],
  ["installed", INSTALLED],
] as const)("each boundary has its wrong uses reported, and no right one, with packages %s", async ([, packages]) => {
  const { files, expected } = boundaryFixture(ROWS);
  const project = new Scratch({ "package.json": {}, "tsconfig.json": TSCONFIG, ...files, ...packages });
  expect((await project.findings()).sort()).toEqual(expected.sort());
});

test("each row of the table has a wrong use above", () => {
  const texts = Object.values(ROWS).filter((text) => text.includes("// !"));
  const untried = GATES.filter(
    ({ sign, names }) => !texts.some((text) => sign.test(text) && names.some((name) => text.includes(name))),
  );
  expect(untried).toEqual([]);
});
