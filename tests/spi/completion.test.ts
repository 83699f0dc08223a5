import assert from "node:assert/strict";
import { complete } from "../../spi/scf/completion.ts";
import { NO_ASSUMPTION } from "../../spi/scf/parser.ts";

const NAMES = { LINE: ["$ENV1", "$ENV2", "$SHOP"], DEV: ["$ZZWAN.#ENV1"], PROFILE: ["$ZZWAN.#PENVBSC"] };
const offered = async (typed, assumed = NO_ASSUMPTION) =>
  (await complete(typed, assumed, (type) => Promise.resolve(NAMES[type] ?? []))).words.join(" ");

Deno.test("Tab offers what may stand at that place of a command", async () => {
  const cases = [
    ["sta", "START STATS STATUS"],
    ["VERSION; ex", "EXIT"],
    ["STOP ", "$ENV1 $ENV2 $SHOP DEVICE LINE"],
    ["status line $e", "$ENV1 $ENV2"],
    ["STATUS LINE s", "SHOP"],
    ["INFO /OUT a.obey/ DEVICE #", "#ENV1"],
    ["INFO DEVICE $Z", "$ZZWAN.#ENV1"],
    ["INFO LINE $ENV1,", "DETAIL OBEYFORM"],
    ["STATUS LINE $ENV1, &\n d", "DETAIL"],
    ["ADD DEVICE ", ""],
    ['ADD DEVICE #A, PORT "a, b; c", PROFILE p', "PENVBSC"],
    ["ALTER LINE $ENV1, timeo", "TIMEOUT TIMEOUTMS"],
    ["ALTER LINE $ENV1, DTR o", "OFF ON"],
    ["ALTER DEVICE #A, RESET (RETRI", "RETRIES"],
    ["HELP modif", "MODIFIERS"],
    ['ADD DEVICE #A, PORT "a, TIME', ""],
    ["== a comment; STA", ""],
    ["FROB ", ""],
  ];
  for (const [typed, words] of cases) assert.equal(await offered(typed), words, typed);
  assert.equal(await offered("START #", { type: "DEV", names: [] }), "#ENV1");
});
