/** What generators for typed languages need of the document. tests/interop builds a Java client from it. */
import assert from "node:assert/strict";
import { served } from "./served.ts";

function* everySchema(value, path = "") {
  if (typeof value !== "object" || value === null) return;
  yield [value, path];
  for (const [key, each] of Object.entries(value)) yield* everySchema(each, `${path}/${key}`);
}

Deno.test("the document suits generators", async ({ step }) => {
  await using api = await served();
  const { document, operations } = api.contract;
  const { InboxMessage, LineTotals, LineDefinition, SpiToken } = document.components.schemas;
  const pathsWhere = (isAmiss) => [...everySchema(document)].filter(([each]) => isAmiss(each)).map(([, path]) => path);

  await step("every integer says how many bits it needs", () => {
    assert.deepEqual(pathsWhere(({ type, format, enum: values }) => type === "integer" && !format && !values), []);
    const wide = [InboxMessage.properties.seq, ...Object.values(LineTotals.properties)];
    assert.deepEqual([...new Set(wide.map(({ format }) => format))], ["int64"]);
    assert.equal(LineDefinition.properties.retries.format, "int32");
  });

  await step("a choice of numbers is one enum, and any value is the empty schema", () => {
    assert.deepEqual(pathsWhere(({ anyOf }) => anyOf?.filter((member) => member.enum).length > 1), []);
    const { type, enum: values } = LineDefinition.properties.dataBits;
    assert.deepEqual([type, values], ["integer", [5, 6, 7, 8]]);
    assert.deepEqual(
      pathsWhere(({ anyOf }) => anyOf?.some(({ $ref }) => $ref) && anyOf.some(({ minimum }) => minimum)),
      [],
    );
    assert.deepEqual(SpiToken.properties.value, {});
  });

  await step("every JSON body has a name", () => {
    const unnamed = operations.filter(({ requestBody = {}, responses }) =>
      [requestBody, ...Object.values(responses)].some(({ content }) => {
        const schema = content?.["application/json"]?.schema;
        return schema && !schema.$ref;
      })
    );
    assert.deepEqual(unnamed.map(({ operationId }) => operationId), []);
  });

  await step("Location and Retry-After are there, where the gateway gives them", () => {
    for (const { operationId, responses } of operations) {
      for (const [status, header] of [[202, "Location"], [429, "Retry-After"], [503, "Retry-After"]]) {
        assert.ok(!responses[status] || responses[status].headers?.[header], `${operationId} ${status}`);
      }
    }
  });
});
