/** Respells the document's schemas as the generators of typed languages need them. What each allows stays the same. */

interface Schema {
  readonly type?: string | readonly string[];
  readonly format?: string;
  readonly minimum?: number;
  readonly maximum?: number;
  readonly enum?: readonly unknown[];
  readonly $ref?: string;
  readonly anyOf?: readonly Schema[];
}

const INT32_LIMIT = 2 ** 31;

/** Without a format Java and C# take 32 bits, which a `seq` or a count of bytes outgrows. */
function withIntegerFormat(schema: Schema): Schema {
  if (![schema.type].flat().includes("integer") || schema.format || schema.enum) return schema;
  const { minimum = -Infinity, maximum = Infinity } = schema;
  return { ...schema, format: minimum >= -INT32_LIMIT && maximum < INT32_LIMIT ? "int32" : "int64" };
}

/** A choice of numbers comes as `anyOf`, of which generators make a class for each number. */
function withNumbersAsEnum(schema: Schema): Schema {
  const { anyOf = [], ...rest } = schema;
  const values = anyOf.flatMap((member) => member.type === "null" ? [] : member.enum ?? NaN);
  if (values.length === 0 || !values.every(Number.isInteger)) return schema;
  const numbers = { type: "integer", enum: values };
  const orNull = anyOf.filter(({ type }) => type === "null");
  return orNull.length > 0 ? { anyOf: [numbers, ...orNull], ...rest } : { ...numbers, ...rest };
}

/** Some generators know "any value" only by the empty schema, so a description beside it must go. */
function withAnyValueEmpty(schema: Schema): Schema {
  const types = schema.anyOf?.map(({ type }) => type) ?? [];
  return ["string", "number", "boolean", "array", "object"].every((type) => types.includes(type)) ? {} : schema;
}

/** Generators merge the members of `anyOf` into one class, which cannot be done with an object and a number. */
function withMixedChoiceAsOneOf(schema: Schema): Schema & { oneOf?: readonly Schema[] } {
  const { anyOf = [], ...rest } = schema;
  const kinds = anyOf.filter(({ type }) => type !== "null").map(({ $ref, type }) => $ref ? "object" : type);
  const isMixed = kinds.length > 1 && kinds.includes("object") && new Set(kinds).size === kinds.length;
  return isMixed ? { oneOf: anyOf, ...rest } : schema;
}

export function withPortableSchemas(document: object): object {
  return JSON.parse(JSON.stringify(document), (_, value) => {
    const isObject = typeof value === "object" && value !== null && !Array.isArray(value);
    return isObject ? withMixedChoiceAsOneOf(withIntegerFormat(withNumbersAsEnum(withAnyValueEmpty(value)))) : value;
  });
}
