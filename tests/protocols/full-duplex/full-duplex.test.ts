import assert from "node:assert/strict";
import { encodeBlock } from "../../../protocols/bisync/encoder.ts";
import { formatOf } from "../../../protocols/bisync/format.ts";
import { fullDuplex } from "../../../protocols/full-duplex/mod.ts";
import { FakePort } from "../../support/fake-port.ts";
import { settingsFor } from "../../support/settings.ts";
import { transcripts } from "../../support/transcript.ts";
import { virtualGateway } from "../../support/virtual-gateway.ts";
import { NoisyWire, READ } from "../bisync/noisy-wire.ts";

const line = (options = {}) => `line ${JSON.stringify({ protocol: "full-duplex", ...options })}`;

transcripts(`
scenario a WRITE goes out beside a READ, and nothing is acknowledged
${line()}
start read
do write {"text": "OUT"} => {"error": 0, "count": 7, "delivery": "yes"}
> STX ['OUT' ETX] BCC
< DLE STX [00 FF] DLE [ETB] BCC
done {"error": 0, "lineState": "CONTROL", "mcw": 0, "data": "=00 FF", "end": "ETB"}
stats {"messagesSent": 1, "messagesReceived": 1}

scenario every dropped frame is counted by its cause
${line({ bufferWords: 8 })}
< STX ['A' ETX] BCC
< STX ['B' ETX] BAD
< STX ['C' ITB] BCC ['D' ETX] BCC
< TTD
< STX ['LONGER' ETX] BCC
< STX ['E' ETX] BCC
stats {"bccErrors": 1, "formatErrors": 2, "textErrors": 1, "noBuffer": 1}
do read => {"error": 0, "text": "A"}
do read => {"error": 177, "count": 2}
do read => {"error": 171}
at 1500

scenario a frame that is arriving at the timeout may finish, and ends the READ even if it is dropped
${line()}
start read
wait 1400
<< SYNS 02 C8 C5 D3
wait 500
<< D3 D6 03 0B 45
done {"error": 0, "text": "HELLO"}
start read
wait 1400
<< SYNS 02 C8 C5 D3
done {"error": 171}
at 4050
stats {"formatErrors": 1}

scenario a modem failure keeps the filled buffers and drops a partial frame
${line({ carrierSense: true })}
< STX ['KEPT' ETX] BCC
<< SYNS 02 C8 C5 D3
signals {"dcd": false}
do read => {"error": 140}
do write {"text": "A"} => {"error": 140, "delivery": "no"}
signals {"dcd": true}
<< D3 D6 03 0B 45
do read => {"error": 0, "text": "KEPT"}
start read
signals {"cts": false}
done {"error": 140}

scenario the queue outlives the port but not the open
${line()}
< STX ['ONE' ETX] BCC
< STX ['TWO' ETX] BCC
hangup
plug
do read => {"error": 0, "text": "ONE"}
reopen
do read => {"error": 171}

scenario a frame that does not leave gives 171 and is in doubt
${line()}
set {"stalled": true}
do write {"text": "A"} => {"error": 171, "delivery": "unknown"}

scenario a WRITE waits for a caller, and has surely sent nothing if none comes
${line()}
set {"awaitingCaller": true}
do write {"text": "A"} => {"error": 140, "delivery": "no"}
start write {"text": "B"}
quiet 100
set {"awaitingCaller": false}
signals {"dsr": true}
> STX ['B' ETX] BCC
done {"error": 0, "delivery": "yes"}

scenario CANCEL with a tag ends that call, and not the older one
${line()}
set {"stalled": true}
start write {"text": "A", "tag": 1}
start read {"tag": 2}
do cancel {"tag": 3} => {"error": 26}
do cancel {"tag": 2}
set {"stalled": false}
> STX ['A' ETX] BCC
done {"error": 0, "tag": 1}
done {"error": 40, "tag": 2}

scenario fewer than two buffers stands for two
${line({ buffers: 0 })}
repeat 3
< STX ['A' ETX] BCC
end
stats {"buffersPeak": 2, "noBuffer": 1}

scenario controlSequences makes each sequence a message that is not counted as one
${line({ controlSequences: true, itbBytes: 1 })}
< RVI
< DLE EOT
do read => {"error": 0, "message": "=RVI"}
do read => {"error": 0, "message": "=DLE EOT"}
do write {"message": "=ACK1"}
> ACK1
do write {"message": "=TTD"} => {"error": 161}
do write {"data": "=41 42"}
> DLE STX [41 42] DLE [ETX] BCC
stats {"messagesSent": 1, "messagesReceived": 0}
`);

Deno.test("each unit of a pair serves one direction, and has its own subtype", () => {
  const both = settingsFor({ protocol: "full-duplex" });
  const wire = new NoisyWire(0, 0);
  const writer = wire.attach("out", { ...both, unit: "write" });
  const reader = wire.attach("in", { ...both, unit: "read" });
  const buffer = writer.compose({ text: "A" });

  writer.receive(encodeBlock(formatOf(both), buffer.message).subarray(0, 6));
  assert.equal(wire.clock.pendingTimers, 0, "a write unit ignores input");

  let received;
  reader.start(READ, ({ message }) => received = message);
  writer.start({ kind: "write", buffer }, () => {});
  wire.clock.advance(100);
  assert.deepEqual(received, buffer.message);

  const subtypes = [false, true].flatMap((nasdaq) =>
    (["both", "write", "read"] as const).map((unit) => fullDuplex.subtype({ ...both, nasdaq, unit }))
  );
  assert.deepEqual(subtypes, [30, 30, 31, 32, 32, 33]);
});

Deno.test("a pair refuses the other direction, keeps the write unit's speed, and drops DTR at its last CLOSE", async () => {
  const port = new FakePort();
  await using host = await virtualGateway({ openPort: port.open });
  await host.request("PUT", "/v1/lines/OUT", { protocol: "full-duplex", port: "virtual://a", speed: 9600 });
  await host.request("PUT", "/v1/lines/IN", { protocol: "full-duplex", multi: "OUT" });
  const open = async (name) =>
    `/v1/lines/${name}/opens/${(await host.request("POST", `/v1/lines/${name}/opens`)).body.id}`;
  for (const readerClosesFirst of [true, false]) {
    const [reader, writer] = [await open("IN"), await open("OUT")];
    assert.equal((await host.request("POST", `${writer}/read`, { readCount: 1 })).body.error, 2);
    assert.equal((await host.request("POST", `${reader}/write`, { message: "" })).body.error, 2);
    assert.equal((await host.request("POST", `${reader}/setmode`, { function: 15, param1: 50 })).body.error, 0);
    assert.equal(port.format.speed, 9600);
    await host.request("DELETE", readerClosesFirst ? reader : writer);
    assert.equal(port.dtr, true);
    await host.request("DELETE", readerClosesFirst ? writer : reader);
    assert.deepEqual([port.dtr, port.format.speed], [false, 9600]);
  }
});
