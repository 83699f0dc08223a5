/**
 * An open, with Envoy's calls as methods.
 *
 * The next call acknowledges the block that a READ gave. So if a call's result never reaches us, another call could
 * acknowledge a block that nobody has seen: after such a call, the open only closes. For the same reason a call takes
 * no AbortSignal; `cancel` ends it and still gives its result.
 */
import { inDoubt, isRefusal, LinegateError } from "./error.ts";
import { type Asking, keyHeader, type Transport } from "./transport.ts";
import { fromJson, type OperationResult, type Schemas, toJson, type WithBytes } from "./types.ts";

const OPEN = "/v1/lines/{line}/opens/{open}";
const NOT_OPEN = 16;
/** Half of the keys that the gateway remembers for an open. A full-duplex line's other direction can use them up. */
const SAFE_LATER_CALLS = 512;
/** The request that starts an operation waits briefly, so that a long operation is known by its id, not by its key. */
const FIRST_WAIT_MS = 200;
const RENEWALS_PER_LEASE = 3;

type Path = { line: string; open: string };
type Init = { params: { path: Path; header: ReturnType<typeof keyHeader> }; signal: AbortSignal };
type Answer<Data> = Promise<{ data?: Data; error?: unknown; response: Response }>;
type Progress = Schemas["OperationResult"] | Schemas["PendingOperation"];

export class Open implements AsyncDisposable {
  readonly id: string;
  readonly #transport: Transport;
  readonly #path: Path;
  readonly #renewals: ReturnType<typeof setInterval>;
  #calls = 0;
  #callsInFlight = 0;
  #isRenewing = false;
  #whyUnusable: string | undefined;
  #closing: Promise<void> | undefined;

  /** Use `Line.open`. */
  constructor(transport: Transport, { id, line, leaseMs }: Schemas["Open"]) {
    this.id = id;
    this.#transport = transport;
    this.#path = { line, open: id };
    this.#renewals = setInterval(() => this.#renew(), leaseMs / RENEWALS_PER_LEASE);
    // A forgotten open must not keep its program running.
    (this.#renewals as { unref?(): void }).unref?.();
  }

  /** READ: waits for a block, for as long as the line does. */
  read(body: Schemas["ReadRequest"] = {}): Promise<OperationResult> {
    return this.#operate((init) => this.#transport.api.POST(`${OPEN}/read`, { ...init, body }));
  }

  /** WRITE: sends a block. `delivery` says whether the far end has it. */
  async write(request: WithBytes<Schemas["WriteRequest"]>): Promise<OperationResult> {
    const body = toJson<Schemas["WriteRequest"]>(request);
    return await this.#operate((init) => this.#transport.api.POST(`${OPEN}/write`, { ...init, body }));
  }

  /** WRITEREAD: sends a block and reads the reply. */
  async writeRead(request: WithBytes<Schemas["WriteReadRequest"]>): Promise<OperationResult> {
    const body = toJson<Schemas["WriteReadRequest"]>(request);
    return await this.#operate((init) => this.#transport.api.POST(`${OPEN}/writeread`, { ...init, body }));
  }

  /** CONTROL, by Envoy's number or a name such as `eot`. */
  control(operation: Schemas["ControlRequest"]["operation"], parameter?: number): Promise<OperationResult> {
    const body = { operation, parameter };
    return this.#operate((init) => this.#transport.api.POST(`${OPEN}/control`, { ...init, body }));
  }

  setMode(body: Schemas["SetModeRequest"]): Promise<Schemas["SetModeResult"]> {
    return this.#call((init) => this.#transport.api.POST(`${OPEN}/setmode`, { ...init, body }));
  }

  defineList(body: Schemas["DefineListRequest"]): Promise<Schemas["CallResult"]> {
    return this.#call((init) => this.#transport.api.POST(`${OPEN}/definelist`, { ...init, body }));
  }

  changeList(body: Schemas["ChangeListRequest"]): Promise<Schemas["CallResult"]> {
    return this.#call((init) => this.#transport.api.POST(`${OPEN}/changelist`, { ...init, body }));
  }

  /** HALTPOLL: ends a pending `read` once no exchange is under way. */
  haltPoll(): Promise<Schemas["CallResult"]> {
    return this.#call((init) => this.#transport.api.POST(`${OPEN}/haltpoll`, init));
  }

  /** CANCEL: the pending call resolves with error 40, or with its own result if it had just ended. */
  cancel(): Promise<Schemas["CallResult"]> {
    return this.#call((init) => this.#transport.api.POST(`${OPEN}/cancel`, init));
  }

  /** FILEINFO. */
  info(): Promise<Schemas["Open"]> {
    return this.#transport.ask((signal) => this.#transport.api.GET(OPEN, { params: { path: this.#path }, signal }));
  }

  /** CLOSE. It acknowledges nothing, and an open that is gone already is no error. */
  close(): Promise<void> {
    this.#retire("this open is closed");
    return this.#closing ??= this.#transport
      .ask((signal) => this.#transport.api.DELETE(OPEN, { params: { path: this.#path }, signal }))
      .catch((error) => {
        if (!isRefusal(error, NOT_OPEN)) throw error;
      });
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  #retire(reason: string): void {
    this.#whyUnusable = reason;
    clearInterval(this.#renewals);
  }

  async #renew(): Promise<void> {
    if (this.#callsInFlight > 0 || this.#isRenewing) return;
    this.#isRenewing = true;
    const { api } = this.#transport;
    try {
      // The next tick is the retry.
      await this.#transport.ask((signal) => api.GET(OPEN, { params: { path: this.#path }, signal }), {
        retryForMs: 0,
      });
    } catch (error) {
      if (isRefusal(error, NOT_OPEN)) clearInterval(this.#renewals);
    } finally {
      this.#isRenewing = false;
    }
  }

  #operate(start: (init: Init & { params: { query: { waitMs: number } } }) => Answer<Progress>) {
    const transport = this.#transport;
    const waitMs = Math.min(FIRST_WAIT_MS, transport.waitMs);
    return this.#guard(async (): Promise<OperationResult> => {
      const first = await this.#askOnce(
        ({ params, signal }) => start({ params: { ...params, query: { waitMs } }, signal }),
        { waitMs },
      );
      if (first.done) return fromJson(first);
      const params = { path: { ...this.#path, id: first.id }, query: { waitMs: transport.waitMs } };
      const last = await transport
        .poll((signal) => transport.api.GET(`${OPEN}/operations/{id}`, { params, signal }), ({ done }) => done)
        .catch((error) => Promise.reject(inDoubt(error)));
      return fromJson(last as Schemas["OperationResult"]);
    });
  }

  #call<Data>(call: (init: Init) => Answer<Data>): Promise<Data> {
    return this.#guard(() => this.#askOnce(call));
  }

  /** However often the request is repeated, the gateway acts on it once. */
  #askOnce<Data>(call: (init: Init) => Answer<Data>, asking: Asking = {}): Promise<Data> {
    const [params, number] = [{ path: this.#path, header: keyHeader() }, ++this.#calls];
    const mayRepeat = () => this.#calls - number < SAFE_LATER_CALLS;
    return this.#transport.ask((signal) => call({ params, signal }), { ...asking, mayRepeat });
  }

  async #guard<Data>(call: () => Promise<Data>): Promise<Data> {
    if (this.#whyUnusable) throw new LinegateError(this.#whyUnusable, { inDoubt: false });
    this.#callsInFlight++;
    try {
      return await call();
    } catch (thrown) {
      // The open may have gone before the call or in the middle of it.
      const error = isRefusal(thrown, NOT_OPEN) ? inDoubt(thrown) : thrown;
      if (error instanceof LinegateError && error.inDoubt && !this.#closing) {
        this.#retire(`close this open and make another: the result of a call was lost: ${error.message}`);
      }
      throw error;
    } finally {
      this.#callsInFlight--;
    }
  }
}
