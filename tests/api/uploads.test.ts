import assert from "node:assert/strict";
import { BODY_LIMIT, readBody, UPLOAD_LIMIT_MS, UPLOADS_LIMIT } from "../../api/body.ts";
import { VirtualClock } from "../support/virtual-clock.ts";

Deno.test("stalled uploads hold a bounded amount, shut out no small body, and let go after their time", async () => {
  const clock = new VirtualClock();
  const piece = new Uint8Array(UPLOADS_LIMIT / 16);
  const statuses = [];
  function upload(bytes: Uint8Array, stalls = false) {
    const body = new ReadableStream({
      start(controller) {
        controller.enqueue(bytes);
        if (!stalls) controller.close();
      },
    });
    return readBody(new Request("http://localhost", { method: "POST", body }), piece.length, clock);
  }

  for (let count = 0; count < 16; count++) upload(piece, true).catch(({ status }) => statuses.push(status));
  const large = new Uint8Array(BODY_LIMIT + 1);
  await assert.rejects(upload(large), { status: 503, error: 33 });
  assert.equal((await upload(new Uint8Array(BODY_LIMIT))).length, BODY_LIMIT);
  await clock.runUntil(() => statuses.length === 16, UPLOAD_LIMIT_MS);
  assert.deepEqual(statuses, Array(16).fill(408));
  assert.deepEqual(await upload(large), large);
});
