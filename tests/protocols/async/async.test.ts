import assert from "node:assert/strict";
import fc from "fast-check";
import { BlockQueue } from "../../../protocols/block-queue.ts";
import { transcripts } from "../../support/transcript.ts";

const line = (attributes = {}) => `\nline ${JSON.stringify({ protocol: "async", timeoutMs: 1000, ...attributes })}`;
const envoy = (attributes = {}) => line({ profile: "PENVASC", ...attributes });

transcripts(
  `
scenario with no profile every byte arrives, and silence ends the block ${line({ speed: 9600 })}
start read
< 00 FF 03 04 80 0D 0A
done {"error": 0, "mcw": 1, "count": 9, "data": "=00 FF 03 04 80 0D 0A", "text": null}
at 20

scenario the gap is four characters long on a slow line ${line({ speed: 300 })}
start read
< 'A'
wait 100
< 'B'
done {"text": "AB"}
at 233

scenario input is kept through a WRITE, and WRITEREAD drops what came before it ${line({ terminators: [10] })}
< 'ONE' LF 'TW'
do write {"text": "é"} => {"error": 0, "count": 4, "delivery": "yes"}
> C3 A9
< 'O' LF 'OLD' LF
do read => {"text": "ONE\\n", "mcw": 1}
do read => {"text": "TWO\\n", "mcw": 2}
start writeread {"text": "?"}
> '?'
< 'NEW' LF
done {"text": "NEW\\n", "mcw": 3}

scenario a short READ ends as soon as it is full, and leaves the rest ${line({ idleGapMs: 0, terminators: [13] })}
start read {"readCount": 5}
< 'ABCDE' CR
done {"text": "ABC"}
at 0
do read => {"text": "DE\\r"}

scenario silence ends a frame that a short READ has cut, so the next one is not taken for its check bytes ${
    line({ etx: 3, bytesAfterEtx: 2, idleGapMs: 50 })
  }
start read {"readCount": 5}
< 'AB' ETX
done {"message": "='AB' ETX"}
wait 100
< 'CDE' ETX 'xy'
do read => {"message": "='CDE' ETX 'xy'"}

scenario an error drops the partial block and comes once, in its turn ${line({ terminators: [13], breakDetect: true })}
< 'A' CR 'B'
fault framing 41
fault framing 42
< 'C' CR
fault break
fault overrun
fault parity 43
do read => {"text": "A\\r"}
do read => {"error": 173}
do read => {"text": "C\\r"}
do read => {"error": 111}
do read => {"error": 121}
do read => {"error": 120}
do read => {"error": 171}

scenario with checking off a parity error is data, and with detection off a break is nothing ${
    line({ dataBits: 7, parity: "even", checkParity: false })
  }
< 'A'
fault parity 42
fault break
do read => {"error": 0, "text": "AB"}

scenario 1 MiB may wait, and the loss of more is reported after it ${line({ recordSize: 4095 })}
repeat 17
< 41*65536
end
repeat 256
do read => {"error": 0, "count": 4095}
end
do read => {"error": 177}
do read => {"error": 171}

scenario a lost port ends a READ with no partial block, and keeps whole ones ${line({ terminators: [13] })}
start read
< 'HALF'
hangup
done {"error": 140, "data": null}
plug
< 'WHOLE' CR 'HALF'
hangup
plug
do read => {"text": "WHOLE\\r"}
do read => {"error": 140}

scenario CANCEL keeps a partial block, and drops output that has not left ${line({ idleGapMs: 0 })}
start read
< 'AB'
do cancel
done {"error": 40}
set {"stalled": true}
start write {"text": "X"}
do cancel
done {"error": 40, "delivery": "unknown"}
set {"stalled": false}
do read => {"text": "AB"}

scenario stalled output gives 171 after the timeout and its own time on the wire ${line({ speed: 1000 })}
set {"stalled": true}
do write {"text": "0123456789"} => {"error": 171}
at 1100

scenario a break that comes during a WRITE ends it with 111 ${line({ breakDetect: true })}
set {"stalled": true}
start write {"text": "X"}
fault break
done {"error": 111}
set {"stalled": false}

scenario a timed break lasts one timeout, and a continuous one until the next WRITE ${line()}
set {"canBreak": true}
start control {"operation": "break"}
port {"breaking": true}
done {"error": 0}
at 1000
port {"breaking": false}
do setmode {"function": 15, "param2": 2}
do control {"operation": 15}
do setmode {"function": 15} => {"previous": [100, 0]}
port {"breaking": true}
do write {"text": "A"}
> 'A'
port {"breaking": false}

scenario a switched line waits for its call without limit, and hangs up ${line({ switched: true })}
signals {"dsr": false}
do read => {"error": 140}
start control {"operation": 11}
port {"dtr": true}
wait 600000
pending
signals {"dsr": true}
done {"error": 0}
start read
signals {"dsr": false}
done {"error": 140}
do control {"operation": "hangup"}
port {"dtr": false}

scenario speed detection stays at 300 bit/s, and gives CTS 30 s ${line({ switched: true, speedDetect: true })}
signals {"cts": false}
do control {"operation": 17, "parameter": 0} => {"error": 140}
at 30000
port {"speed": 300, "dtr": true}

scenario text that the line cannot carry is refused by position ${line({ dataBits: 7, parity: "even" })}
do write {"text": "Aé"} => {"error": 590, "detail": "text: this line cannot carry \\"é\\" (U+00E9) at position 1; it needs more dataBits"}
do write {"text": "A", "end": "ETB"} => {"error": 590}

scenario Envoy's receiver is off until a READ, and a WRITE turns it off ${envoy()}
< 'LOST' ETX
start read {"readCount": 82}
< STX 00 'A' FF ETX 'B'
done {"error": 0, "mcw": 1, "message": "=STX 'A' ETX"}
do read {"readCount": 82} => {"error": 0, "mcw": 2, "text": "B"}
at 1000
< 'STALE' EOT
do write {"text": "HI"}
> 'HI'
< 'QUICK' EOT
do read => {"error": 171}

scenario the first READ's count divides the buffer ${envoy({ bufferWords: 10 })}
do read {"readCount": 11} => {"error": 21}
do read {"readCount": 4} => {"error": 171}
< 'AABBCCD'
do read => {"text": "AA"}
do read {"readCount": 3} => {"error": 177}
do read => {"text": "CC"}
do read => {"error": 177}

scenario bytes after ETX are kept whatever they are ${line({ profile: "PENVSIM", bytesAfterEtx: 2 })}
start read
< STX 'A' ETX 00 FF 'B'
done {"message": "=STX 'A' ETX 00 FF"}

scenario a read-only line never times out, and HALTPOLL hands over what has come ${envoy({ readOnly: true })}
do write {"text": "A"} => {"error": 2}
start read
wait 100000
< 'AB'
do haltpoll
done {"error": 0, "text": "AB"}

scenario a read-only line gives 2 before it looks at counts and text ${envoy({ readOnly: true })}
do writeread {"text": "A", "readCount": 1} => {"error": 2}
do write {"text": "A", "end": "ETB"} => {"error": 2}

scenario DSR that drops between READs turns Envoy's receiver off, and says so after the closed blocks ${envoy()}
do read => {"error": 171}
< 'A' ETX
signals {"dsr": false}
signals {"dsr": true}
< 'LOST' ETX
do read => {"error": 0, "message": "='A' ETX"}
do read => {"error": 140}
do read => {"error": 171}

scenario SETMODE passes through 8 bits with parity, even when parity is the gateway's ${
    line({ dataBits: 7, parity: "even", parityBy: "gateway" })
  }
do setmode {"function": 23, "param1": 3}
port {"dataBits": 8, "parity": "even"}
do setmode {"function": 24, "param1": 2}
do setmode {"function": 24, "param1": 0}
do setmode {"function": 23, "param1": 2}
do write {"text": "A"}
> C1

scenario a line that is down gives 66 before a missing parameter gives 29 ${line()}
hangup
do setmode => {"error": 66}
plug
do setmode => {"error": 29}

scenario idles without end do not hold a READ for ever ${envoy()}
start read
repeat 6
< FF*30000
wait 400
end
done {"error": 171}
at 2400
`,
  "async: ",
);

Deno.test("the block queue gives back what a list of blocks would", () => {
  const step = fc.oneof(
    fc.uint8Array({ maxLength: 600 }),
    fc.constantFrom("close", "drop", "error"),
    fc.integer({ min: 1, max: 700 }),
  );
  fc.assert(
    fc.property(fc.array(step, { maxLength: 200 }), (steps) => {
      const [queue, waiting] = [new BlockQueue(), []];
      let partial = [];
      for (const step of steps) {
        if (step instanceof Uint8Array) {
          step.forEach((byte) => queue.store(byte));
          partial.push(...step);
        } else if (typeof step === "string") {
          step === "close" ? queue.close() : queue.dropPartial();
          if (step === "close" && partial.length > 0) waiting.push(partial);
          if (step === "error") queue.addError(173), waiting.push(173);
          partial = [];
        } else if (waiting.length > 0) {
          const wanted = waiting[0].length > step ? waiting[0].splice(0, step) : waiting.shift();
          assert.deepEqual(queue.take(step), wanted === 173 ? 173 : Uint8Array.from(wanted));
        }
        assert.deepEqual([queue.length, queue.partialLength], [waiting.length, partial.length]);
      }
    }),
    { seed: 1 },
  );
});
