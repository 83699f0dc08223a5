import assert from "node:assert/strict";
import { z } from "@hono/zod-openapi";
import fc from "fast-check";
import { createApi } from "../../api/app.ts";

const ODD_VALUES = [null, "", "QQ==", "QQ", "Q Q=", "ETB", -1, 0, 1.5, 2 ** 31, 2 ** 53, true, [], [1], ["A"], {}];

Deno.test("a route's compiled body schema takes and gives just what its plain one does", () => {
  const bodies = createApi({}, {}).app.openAPIRegistry.definitions
    .flatMap(({ route }) => route?.request?.body?.content["application/json"] ?? []);
  assert.ok(bodies.length > 10);
  for (const { schema, example } of bodies) {
    const compiled = z.compile(schema);
    const key = fc.constantFrom(...Object.keys(schema.shape ?? example), "__proto__", "constructor", "stray");
    const changes = fc.array(fc.tuple(key, fc.oneof(fc.constantFrom(...ODD_VALUES), fc.jsonValue())), { maxLength: 2 });
    fc.assert(
      fc.property(changes, (entries) => {
        const body = JSON.parse(JSON.stringify({ ...example, ...Object.fromEntries(entries) }));
        const [got, wanted] = [compiled.safeParse(body), schema.safeParse(body)];
        assert.deepEqual([got.data, got.error?.issues], [wanted.data, wanted.error?.issues]);
      }),
      { seed: 1, numRuns: 500 },
    );
  }
});
