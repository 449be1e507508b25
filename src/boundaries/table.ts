import type { Boundary, NamedBoundary } from "../model/crossings.js";

/** One way to cross a boundary. */
export interface Gate {
  boundary: Boundary;
  /** What the text of a file has if it uses this one. No other file is parsed for it. */
  sign: RegExp;
  /** The last name of the call, property or function. */
  names: string[];
  /**
   * The way to that name: the package, a space, and each name on the way, as in `express Response.status.json`. `$0`
   * is a callback's first parameter. Without one, the name is enough.
   */
  route?: RegExp;
  /** The value that leaves: an argument, the result of the last one, or a key of a named function's result. */
  takes?: number | "callback" | { key: string };
  /** The value that arrives: the result, the property, or a parameter of the last argument. */
  gives?: "result" | "property" | number;
  /** The arguments and parameters after those positions cross too. */
  isVariadic?: boolean;
  /** The argument is a list, and only this key of its items leaves. */
  itemKey?: string;
  /** A key that, in the options of this call or of one around it, hands the value to another serializer. */
  schemaKey?: string;
  /** The position of a replacer or reviver. */
  converter?: number;
  /** A method that, on the way to the receiver or the first argument, sets up a conversion. */
  convertedBy?: string;
  /** The route is the call as it is written, since the configuration names it so. */
  isConfigured?: boolean;
}

const json = (name: string, more?: Partial<Boundary>): Boundary => ({ name, medium: "json", ...more });
const clone = (name: string, more?: Partial<Boundary>): Boundary => ({ name, medium: "clone", ...more });

export const HANDLER_RESULT = json("the response");
const JOB = json("the job's data", { isChannel: true });
const MESSAGE = clone("postMessage", { isChannel: true });
const IPC = clone("Electron's IPC", { isChannel: true });
const INDEXED_DB = clone("IndexedDB");
const EXPRESS = json("the reply", { unless: `["']json replacer["']` });
const FASTIFY = json("the reply", { converts: ["Error"], unless: "setReplySerializer|preSerialization" });
const FIRESTORE: Boundary = { name: "Firestore", medium: "document" };

const JOBS = /["']bull(?:mq)?["']|[qQ]ueue\w*\.add(?:Bulk)?\(/;
const ELECTRON = { boundary: IPC, sign: /\bipc(?:Main|Renderer)\b|\bwebContents\.send\(/, isVariadic: true };
const VERBS = ["get", "post", "put", "patch", "delete", "all"];

/** What a schema validator takes or gives has no type in sight, and generated clients do that in thousands of files. */
export const GATES: readonly Gate[] = [
  {
    boundary: json("JSON.stringify"),
    sign: /JSON\.stringify\((?!\s*[\w$.]*[sS]chema\s*\.parse\()/,
    names: ["stringify"],
    route: /^<global> JSON\.stringify$/,
    takes: 0,
    converter: 1,
  },
  {
    boundary: json("JSON.parse"),
    sign: /JSON\.parse\((?<![sS]chema\s{0,40}\.(?:safeP|p)arse\(\s{0,40}JSON\.parse\()/,
    names: ["parse"],
    route: /^<global> JSON\.parse$/,
    gives: "result",
    converter: 1,
  },
  {
    boundary: json("Response.json"),
    sign: /Response\.json[(<]/,
    names: ["json"],
    route: /^(?:<global> |next NextResponse|undici )(?:Response)?\.json$/,
    takes: 0,
  },
  { boundary: json("json()"), sign: /\.json\(\)/, names: ["json"], gives: "result" },
  {
    boundary: json("the request's body"),
    sign: /(?:[aA]xios|\bhttp|Http)\w*\s*\.(?:post|put|patch)[(<]/,
    names: ["post", "put", "patch"],
    route:
      /^(?:axios (?:default|default\.create|AxiosInstance)|@nestjs\/axios HttpService(?:\.axiosRef)?|@angular\/common\S* HttpClient)\.\w+$/,
    takes: 1,
  },
  {
    boundary: EXPRESS,
    sign: /["']express["']/,
    names: ["json", "jsonp", "send"],
    route: /^express(?:-serve-static-core)? (?:(?:default\.)?Response|.*\.\$1)\./,
    takes: 0,
  },
  {
    boundary: FASTIFY,
    sign: /["']fastify["']/,
    names: ["send"],
    route: /^fastify (?:FastifyReply|.*\.\$1)\./,
    schemaKey: "response",
    takes: 0,
  },
  {
    boundary: FASTIFY,
    sign: /["']fastify["']/,
    names: VERBS,
    route: /^fastify (?:default|[fF]astify(?:Instance)?|(?:FastifyPlugin\w*|.*\.register)\.\$0)\.\w+$/,
    schemaKey: "response",
    takes: "callback",
  },
  {
    boundary: json("stringify", { converts: ["RegExp"] }),
    sign: /json-stable-stringify|json-stringify-deterministic/,
    names: ["stringify", "stableStringify", "jsonStableStringify"],
    route: /^(?:(?:fast-)?json-stable-stringify|json-stringify-deterministic) /,
    takes: 0,
    converter: 1,
  },
  // Bull's job has an optional name before its data, and options are no instances.
  {
    boundary: JOB,
    sign: JOBS,
    names: ["add"],
    route: /^bull (?:default|Queue|default\.Queue)\.add$/,
    takes: 0,
    isVariadic: true,
  },
  { boundary: JOB, sign: JOBS, names: ["add"], route: /^bullmq Queue\.add$/, takes: 1 },
  { boundary: JOB, sign: JOBS, names: ["addBulk"], route: /^bullmq Queue\.addBulk$/, takes: 0, itemKey: "data" },
  { boundary: JOB, sign: JOBS, names: ["updateData"], route: /^bullmq (?:Job|Worker\.\$0)\.updateData$/, takes: 0 },
  { boundary: JOB, sign: JOBS, names: ["data"], route: /^bull(?:mq)? (?:Job|Worker\.\$0)\.data$/, gives: "property" },
  {
    boundary: { name: "Next.js", medium: "props", unless: "superjson" },
    sign: /\bget(?:ServerSide|Static)Props\b/,
    names: ["getServerSideProps", "getStaticProps"],
    takes: { key: "props" },
  },
  {
    boundary: clone("structuredClone"),
    sign: /structuredClone[(<]/,
    names: ["structuredClone"],
    route: /^<global> (?:\w+\.)?structuredClone$/,
    takes: 0,
    gives: "result",
  },
  {
    boundary: MESSAGE,
    sign: /postMessage\(/,
    names: ["postMessage"],
    route: /^(?:<global>|worker_threads) (?!.*(?:WebView|webkit|Vs[cC]ode|chrome|browser))/,
    takes: 0,
  },
  {
    boundary: MESSAGE,
    sign: /\bMessageEvent</,
    names: ["data"],
    route: /^<global> MessageEvent\.data$/,
    gives: "property",
  },
  { boundary: MESSAGE, sign: /worker_threads["']/, names: ["on", "once"], route: /^worker_threads /, gives: 0 },
  {
    boundary: INDEXED_DB,
    sign: /[oO]bjectStore\b/,
    names: ["add", "put"],
    route: /^(?:<global>|idb) .*(?:IDBP?ObjectStore|objectStore)\.\w+$/,
    takes: 0,
  },
  {
    boundary: INDEXED_DB,
    sign: /["']idb["']/,
    names: ["add", "put"],
    route: /^idb (?:IDBPDatabase|openDB)\.\w+$/,
    takes: 1,
  },
  { boundary: INDEXED_DB, sign: /["']idb["']/, names: ["get", "getAll"], route: /^idb /, gives: "result" },
  { ...ELECTRON, names: ["send", "sendSync", "reply"], route: /^electron /, takes: 1 },
  { ...ELECTRON, names: ["invoke"], route: /^electron /, takes: 1, gives: "result" },
  { ...ELECTRON, names: ["handle"], route: /^electron ipcMain\./, takes: "callback", gives: 1 },
  { ...ELECTRON, names: ["on", "once"], route: /^electron ipc(?:Main|Renderer)\./, gives: 1 },
  {
    boundary: FIRESTORE,
    sign: /firestore["']/,
    names: ["setDoc", "addDoc"],
    route: /^(?:@?firebase|@angular\/fire)/,
    takes: 1,
    convertedBy: "withConverter",
  },
  {
    boundary: FIRESTORE,
    sign: /[fF]irestore|\.doc\(/,
    names: ["set", "add", "create"],
    route: /^(?:firebase|@google-cloud\/firestore).*(?:\.doc|\.collection|Reference)\.\w+$/,
    takes: 0,
    convertedBy: "withConverter",
  },
];

/** The gates of the configuration's `boundaries`. */
export function gatesOf({ format, read, write, argument = 1 }: NamedBoundary): Gate[] {
  const gate = (call: string | undefined, way: Partial<Gate>): Gate[] => {
    if (call === undefined) return [];
    const name = call.replace(/.*\./, "");
    const escaped = (text: string): string => text.replace(/\W/g, "\\$&");
    return [
      {
        boundary: { name: call, medium: format },
        sign: new RegExp(`${escaped(name)}[(<]`),
        names: [name],
        route: new RegExp(`(?:^|\\.)${escaped(call)}$`),
        isConfigured: true,
        ...way,
      },
    ];
  };
  return [...gate(read, { gives: "result" }), ...gate(write, { takes: argument })];
}
