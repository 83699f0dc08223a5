import assert from "node:assert/strict";
import fc from "fast-check";
import { copyOf, fromCheckedBase64 } from "../../base/bytes.ts";

Deno.test("copies and decoded base64 are exact at any length, and later ones leave them alone", () => {
  fc.assert(
    fc.property(fc.array(fc.uint8Array({ maxLength: 300, size: "max" }), { maxLength: 30, size: "max" }), (all) => {
      const made = all.map((bytes) => [copyOf(bytes), fromCheckedBase64(bytes.toBase64())]);
      assert.deepEqual(made, all.map((bytes) => [bytes, bytes]));
    }),
    { seed: 1 },
  );
});

Deno.test("base64 whose spare bits are not zero is decoded as the runtime does", () => {
  for (const base64 of ["", "QR==", "QUJ=", "QUJD/x=="]) {
    assert.deepEqual(fromCheckedBase64(base64), Uint8Array.fromBase64(base64));
  }
});
