/** SPI command buffers, their catalogue, and an SCF prompt for the console. */
import { z } from "@hono/zod-openapi";
import type { Clock } from "../../base/clock.ts";
import { ERROR, Refusal } from "../../base/errors.ts";
import { messageOf } from "../../base/refusal.ts";
import type { SpiBuffer } from "../../spi/buffer.ts";
import { CATALOGUE } from "../../spi/catalogue.ts";
import { beginsAsBuffer, tooLarge } from "../../spi/codec.ts";
import { Dispatcher, refuseBytes, refuseJson } from "../../spi/dispatch.ts";
import { Interpreter } from "../../spi/scf/interpreter.ts";
import { type Assumption, parseAssumption, writeAssumption } from "../../spi/scf/parser.ts";
import { outcomeToJson, readStep, STEP_HEADER } from "../../spi/steps.ts";
import { readBody } from "../body.ts";
import { parseJson } from "../json-body.ts";
import { HttpRefusal } from "../problem.ts";
import { type Api, type CheckedRequest, json } from "../route.ts";
import * as schemas from "../schemas/spi.ts";

const BINARY = "application/octet-stream";
/** Room for the JSON form of the largest buffer, however it is indented. */
const SPI_BODY_LIMIT = 256 * 1024;
/** Characters of output after which an SCF request runs no more commands. */
const SCF_OUTPUT_LIMIT = 4 * 1024 * 1024;

const BINARY_CONTENT = { [BINARY]: { schema: z.string().meta({ format: "binary" }) } };
const NAME_TOKEN = { name: "ZCOM-TKN-OBJNAME", value: "$ENV1" };
const STATUS_EXAMPLE = { command: "STATUS", objectType: "LINE", maxResponses: -1, tokens: [NAME_TOKEN] };
const RECORD_EXAMPLE = [
  { name: "ZSPI-TKN-RETCODE", value: 0 },
  { name: "ZCOM-TKN-OBJTYPE", value: "LINE" },
  NAME_TOKEN,
  { name: "ZCOM-TKN-OBJSTATE", value: "STARTED" },
];

/** The body; or, of one that is too large, its first bytes, which say in what form to answer. */
async function readCommand(request: Request, clock: Clock): Promise<{ bytes: Uint8Array; isWhole: boolean }> {
  let first: Uint8Array | undefined;
  const peek = new TransformStream<Uint8Array, Uint8Array>({
    transform(piece, controller) {
      first ??= piece;
      controller.enqueue(piece);
    },
  });
  const { method, url, headers } = request;
  const watched = new Request(url, { method, headers, body: request.body?.pipeThrough(peek) });
  try {
    return { bytes: await readBody(watched, SPI_BODY_LIMIT, clock), isWhole: true };
  } catch (error) {
    if (error instanceof HttpRefusal && error.status === 413) {
      return { bytes: first ?? new Uint8Array(), isWhole: false };
    }
    throw error;
  }
}

async function answerSpi({ gateway, forwarder }: Api, request: CheckedRequest): Promise<Response> {
  const { raw } = request.c.req;
  const dispatcher = new Dispatcher(gateway, request.principal, forwarder?.relayFor(raw));
  const { bytes, isWhole } = await readCommand(raw, gateway.clock);
  const [step, sender] = [request.header(STEP_HEADER), forwarder?.senderOf(raw)];
  if (step && sender) return json(outcomeToJson(await dispatcher.answerStep(bytes, readStep(step), sender)));
  if (beginsAsBuffer(bytes) || request.header("content-type")?.toLowerCase().startsWith(BINARY)) {
    const response = isWhole ? await dispatcher.answerBytes(bytes) : refuseBytes(bytes, tooLarge());
    return new Response(response, { headers: { "content-type": BINARY, "cache-control": "no-store" } });
  }
  if (!isWhole) return json(refuseJson({ command: 0 }, tooLarge()));
  const input = parseJson(bytes);
  let command: SpiBuffer;
  try {
    command = schemas.parseBuffer(input);
  } catch (error) {
    if (error instanceof Refusal) throw error;
    return json(refuseJson(schemas.parseHeader(input), error));
  }
  return json(await dispatcher.answer(command));
}

function assumptionIn(assume = ""): Assumption {
  try {
    return parseAssumption(assume);
  } catch (error) {
    throw new Refusal(ERROR.BAD_PARAMETER, `assume: this is not from an earlier answer: ${messageOf(error)}`);
  }
}

async function answerScf(
  { gateway, forwarder }: Api,
  request: CheckedRequest<unknown, { command: string; assume?: string }>,
): Promise<Response> {
  const dispatcher = new Dispatcher(gateway, request.principal, forwarder?.relayFor(request.c.req.raw));
  let output = "";
  const print = (text: string) => void (output += `${text}\n`);
  const interpreter = new Interpreter({
    exchange: (command) => dispatcher.answerBytes(command),
    print,
    printError: print,
    pause: () => dispatcher.letLinesRun(),
    whyStop: () => output.length > SCF_OUTPUT_LIMIT ? `the output is over ${SCF_OUTPUT_LIMIT} characters` : undefined,
  }, assumptionIn(request.body.assume));
  const ok = await interpreter.run(request.body.command);
  return json({ ok, output, assume: writeAssumption(interpreter.assumption) || undefined });
}

export function addManagementRoutes(api: Api): void {
  const common = { tag: "Management", access: "view" } as const;

  api.route({
    ...common,
    method: "post",
    path: "/v1/spi",
    operationId: "sendSpiCommand",
    summary: "Send an SPI command buffer",
    description: "Takes a binary buffer or its JSON twin, and answers in the same form. Whatever SPI can judge is a " +
      "200 with the error in the buffer: a sensitive command from anyone but an operator is -22, and a truncated, " +
      "oversized or deeply nested buffer is -23. An application sees only its own lines.",
    body: {
      schema: schemas.spiBufferSchema,
      example: STATUS_EXAMPLE,
      required: true,
      limit: SPI_BODY_LIMIT,
      content: BINARY_CONTENT,
    },
    answers: {
      200: {
        description: "The response buffer.",
        schema: schemas.spiBufferSchema,
        example: {
          ...STATUS_EXAMPLE,
          serverVersion: "F40",
          tokens: [{ name: "ZSPI-TKN-DATALIST", tokens: RECORD_EXAMPLE }],
        },
        content: BINARY_CONTENT,
      },
    },
  }, (request) => answerSpi(api, request));

  api.route({
    ...common,
    method: "get",
    path: "/v1/spi/tokens",
    operationId: "getSpiCatalogue",
    summary: "List SPI's commands, tokens and errors",
    description: "Every name with its number, made from the tables that the codec uses.",
    answers: {
      200: {
        description: "The catalogue.",
        schema: schemas.catalogueSchema,
        example: Object.fromEntries(Object.entries(CATALOGUE).map(([key, rows]) => [key, rows.slice(0, 1)])),
      },
    },
  }, () => json(CATALOGUE));

  api.route({
    ...common,
    method: "post",
    path: "/v1/scf",
    operationId: "runScfCommand",
    summary: "Run SCF commands",
    description: "Runs them with the caller's role, as `linegate scf` would, up to the first error. No file is read " +
      "or written, so OBEY and /OUT/ are refused.",
    body: { schema: schemas.scfCommandSchema, example: { command: "NAMES LINE $*" }, required: true },
    answers: {
      200: {
        description: "What was printed.",
        schema: schemas.scfResultSchema,
        example: { ok: true, output: "Type  Name\nLINE  $ENV1\n" },
      },
    },
  }, (request) => answerScf(api, request));
}
