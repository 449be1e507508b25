import { expect, test } from "vitest";
import { runExport } from "../../support/execute.js";
import { Scratch, TSCONFIG } from "../../support/project.js";

const PIPE = "new ValidationPipe({ whitelist: true })";
const USE = `app.useGlobalPipes(${PIPE});`;
const PROVIDER = `{ provide: APP_PIPE, useValue: ${PIPE} }`;
const INHERIT = "{ inheritAppConfig: true }";

/** An application on loopback, which tells at which of its three ways in the whitelist took a member away. */
const application = ({ provider = "", before = "", after = "", hybrid = "{}" }) => `import "reflect-metadata";
import { once } from "node:events";
import { Body, Controller, Module, Post, ValidationPipe } from "@nestjs/common";
import { APP_PIPE, NestFactory } from "@nestjs/core";
import { ClientProxyFactory, MessagePattern, Payload, Transport } from "@nestjs/microservices";
import { WsAdapter } from "@nestjs/platform-ws";
import { MessageBody, SubscribeMessage, WebSocketGateway } from "@nestjs/websockets";
import { IsString } from "class-validator";
import { firstValueFrom } from "rxjs";
import WebSocket from "ws";
class Http { @IsString() id!: string; note!: string }
class Microservice { @IsString() id!: string; note!: string }
class Gateway { @IsString() id!: string; note!: string }
@Controller() class Notes {
  @Post() post(@Body() input: Http) { return input; }
  @MessagePattern("note") message(@Payload() input: Microservice) { return input; }
}
@WebSocketGateway() class Live {
  @SubscribeMessage("note") message(@MessageBody() input: Gateway) { return input; }
}
@Module({ controllers: [Notes], providers: [Live, ${provider}] }) class Application {}
export async function stripped() {
  const host = "127.0.0.1";
  const app = await NestFactory.create(Application, { logger: false });
  app.useWebSocketAdapter(new WsAdapter(app));
  ${before}
  const service = app.connectMicroservice({ transport: Transport.TCP, options: { host, port: 0 } }, ${hybrid});
  ${after}
  await app.startAllMicroservices();
  await app.listen(0, host);
  const [url, data] = [await app.getUrl(), { id: "a", note: "n" }];
  const request = { method: "POST", headers: { "content-type": "application/json" }, body: JSON.stringify(data) };
  const { port } = service.unwrap<any>().address();
  const client = ClientProxyFactory.create({ transport: Transport.TCP, options: { host, port } });
  const socket = new WebSocket(url.replace("http", "ws"));
  await once(socket, "open");
  socket.send(JSON.stringify({ event: "note", data }));
  const answers: Record<string, any> = {
    Gateway: JSON.parse(String(await once(socket, "message").then(([text]) => text))),
    Http: await (await fetch(url, request)).json(),
    Microservice: await firstValueFrom(client.send("note", data)),
  };
  socket.close();
  client.close();
  await app.close();
  return Object.keys(answers).filter((name) => !answers[name].note).join();
}
`;

test.for(
  Object.entries({
    useGlobalPipes: { before: USE },
    "useGlobalPipes and inheritAppConfig": { before: USE, hybrid: INHERIT },
    "useGlobalPipes after the microservice is connected": { after: USE, hybrid: INHERIT },
    APP_PIPE: { provider: PROVIDER },
    "APP_PIPE and inheritAppConfig": { provider: PROVIDER, hybrid: INHERIT },
  }),
)("serlint knows which handlers a global pipe reaches with %s", async ([, setup]) => {
  const source = application(setup);
  const project = new Scratch({ "package.json": {}, "tsconfig.json": TSCONFIG, "main.ts": source }).withLibraries();
  const classAt = (finding: string) => source.split("\n")[Number(/\d+/.exec(finding)![0]) - 1].split(" ")[1];
  const reported = (await project.findings()).map(classAt).sort();
  expect(reported).toContain("Http");
  expect(runExport(project, "main", "stripped")).toEqual({ status: 0, stdout: reported.join(), failure: undefined });
});
