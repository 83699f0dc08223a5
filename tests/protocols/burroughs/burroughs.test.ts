import assert from "node:assert/strict";
import fc from "fast-check";
import { Decoder } from "../../../protocols/burroughs/decoder.ts";
import { compose } from "../../../protocols/burroughs/message.ts";
import { burroughs } from "../../../protocols/burroughs/mod.ts";
import { codingOf, encodeMessage } from "../../../protocols/burroughs/wire.ts";
import { resolveSettings } from "../../../lines/config/settings.ts";
import { transcripts } from "../../support/transcript.ts";

const line = (attributes = {}) => `\nline ${JSON.stringify({ protocol: "burroughs", timeoutMs: 1000, ...attributes })}`;

const BID_TAKEN = `
start read
< ENQ
> ACK`;
const SENT = `
start write {"text": "HI"}
> ENQ
< ACK
> STX ['HI' ETX] BCC`;

transcripts(
  `
scenario a block number goes and comes by name, outside the check ${line()}
start write {"blockNumber": 7, "heading": "A", "text": "HI", "end": "ETB"}
> ENQ
< ACK
> DLE 'w' SOH ['A' STX 'HI' ETB] BCC
traced DLE "w" SOH "A" STX "HI" ETB, check ok
< DLE '<' ACK
traced RVI
done {"error": 165, "delivery": "yes", "lineState": "WRITE"}
start read
> EOT
< ENQ
> ACK
< DLE 'q' STX ['YES' ETX] BCC
done {"error": 0, "blockNumber": 1, "text": "YES", "end": "ETX"}

scenario an ACK that had to be asked for may be the old one, so delivery is unknown ${line()} ${SENT}
> ENQ
at 1000
< ACK
done {"error": 0, "delivery": "unknown"}

scenario after a NAK, an ACK that had to be asked for is a new one ${line()} ${SENT}
< NAK
> STX ['HI' ETX] BCC
> ENQ
< ACK
done {"error": 0, "delivery": "yes"}

scenario a message that was refused every time surely did not arrive ${line({ retries: 0 })} ${SENT}
< NAK
done {"error": 173, "delivery": "no", "lineState": "CONTROL"}

scenario silence draws three ENQs and 162 after four timeouts ${line()} ${SENT}
> ENQ
> ENQ
> ENQ
done {"error": 162, "delivery": "unknown"}
at 4000

scenario a block number that was hit draws NAK ${line()} ${BID_TAKEN}
< DLE 'x' STX ['HI' ETX] BCC
> NAK
< DLE 'p' STX ['HI' ETX] BCC
done {"error": 0, "blockNumber": 0}

scenario a damaged character spoils a message, and never ends one ${line()} ${BID_TAKEN}
< STX 'H'
fault parity 03
< 'I' ETX 02
> NAK
fault parity 02
< 'HI' ETX 02
> NAK
< STX ['HI' ETX] BCC
done {"error": 0, "text": "HI"}

scenario a garbled ENQ draws no NAK, which would make the sender repeat a message that we have ${line()} ${BID_TAKEN}
fault parity 01
done {"error": 172}

scenario a slow message may outlast the timeout ${line()} ${BID_TAKEN}
< STX
repeat 5
wait 900
< 'A'
end
< ETX 42
done {"error": 0, "text": "AAAAA"}

scenario input that never ends uses up the retries ${line({ retries: 1 })} ${BID_TAKEN}
< STX 41*8191
> NAK
< STX 41*8191
done {"error": 173}

scenario RVI is sent once, and is repeated for an ENQ ${line()} ${BID_TAKEN}
< STX ['A' ETB] BCC
done {"error": 0}
do control {"operation": "rvi"}
start read
> DLE '<' ACK
< ENQ
> DLE '<' ACK
< STX ['B' ETX] BCC
done {"error": 0}
start read
> ACK
< EOT
done {"error": 163}

scenario a bid is remembered for one timeout, and contends with a WRITE ${line()}
< ENQ
wait 1001
do read => {"error": 171}
< ENQ
start write {"text": "HI"}
> ENQ
done {"error": 166, "lineState": "READ", "delivery": "no"}

scenario RVI waits for a message, and never answers the bid that won a contention ${line()}
start write {"text": "HI"}
> ENQ
< ENQ
done {"error": 166, "lineState": "READ"}
do control {"operation": "rvi"}
start read
> ACK
< STX ['A' ETX] BCC
done {"error": 0}
start read
> DLE '<' ACK

scenario a message has begun with its block number, so HALTPOLL lets it finish ${line()} ${BID_TAKEN}
< DLE 'p'
do haltpoll
< STX ['A' ETX] BCC
done {"error": 0, "text": "A"}

scenario a call that ends between two READs leaves no reply owed and no bid ${line()} ${BID_TAKEN}
< STX ['A' ETX] BCC
done {"error": 0}
signals {"dsr": false}
signals {"dsr": true}
status {"lineState": "CONTROL"}
< ENQ
do control {"operation": "hangup"}
do read => {"error": 171}

scenario each 172 is one format error ${line()}
start read
< ACK
done {"error": 172}
stats {"formatErrors": 1}
${BID_TAKEN}
< NAK
done {"error": 172}
start write {"text": "HI"}
> ENQ
< DLE ACK
done {"error": 172} ${SENT}
< ENQ
done {"error": 172}
start read
< 07 ENQ
done {"error": 172}
stats {"formatErrors": 5}

scenario a synchronous line hunts for two SYNs, and can use a CRC ${line({ synchronous: true, blockCheck: "crc16" })}
start read
<< ENQ SYN ENQ
quiet 100
< ENQ
> ACK
< STX ['HI' ETX] BAD
> NAK
< STX ['HI' ETX] BCC
traced STX "HI" ETX, check ok
done {"error": 0, "text": "HI"}

scenario what would end a message early is refused ${line()}
do write {"text": "A\\u0005"} => {"error": 590}
do write {"data": "=41 80"} => {"error": 590}
do write {"message": "=SOH 'A' ETX"} => {"error": 161}
do write {"message": "=STX 'A' ENQ ETX"} => {"error": 161}
`,
  "burroughs: ",
);

const kinds = fc.constantFrom({}, { synchronous: true }, { synchronous: true, blockCheck: "ccitt" })
  .map((attributes) => resolveSettings({ protocol: "burroughs", port: "virtual://x", ...attributes }));

Deno.test("burroughs: a message decodes to itself, and to no other when a bit of its text or check is flipped", () => {
  const payloads = fc.record({ text: fc.string(), blockNumber: fc.option(fc.nat(7), { nil: undefined }) });
  fc.assert(
    fc.property(kinds, payloads, fc.nat(), fc.nat(4), (settings, payload, place, bit) => {
      const [coding, { message }] = [codingOf(settings), compose(payload)];
      const decode = (wire) => {
        const decoder = new Decoder(coding);
        return [...wire].flatMap((byte) => decoder.take(byte) ?? []).filter(({ kind }) => kind === "message");
      };
      const wire = encodeMessage(coding, message);
      assert.deepEqual(decode(wire).map(({ characters }) => characters), [message]);
      const at = wire.length - (settings.synchronous ? 2 : 1) - place % (payload.text.length + 1);
      assert.deepEqual(decode(wire.with(at, wire[at] ^ 1 << bit)), []);
    }),
    { seed: 1, numRuns: 500 },
  );
});

Deno.test("burroughs: any bytes can be described", () => {
  const bytes = fc.array(fc.oneof(fc.nat(0x18), fc.nat(255)), { minLength: 1 });
  fc.assert(
    fc.property(kinds, bytes, (settings, wire) => burroughs.describe(Uint8Array.from(wire), settings) !== ""),
    { seed: 1 },
  );
});
