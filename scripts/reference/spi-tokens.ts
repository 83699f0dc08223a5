import { CATALOGUE } from "../../spi/catalogue.ts";
import { code, codeList, page, table } from "./markdown.ts";

type Token = typeof CATALOGUE.tokens[number];

function tokenRow({ name, type, number, code: wireCode, meaning, values = {}, attribute }: Token): string[] {
  const named = Object.entries(values).map(([word, value]) => `${code(word)} ${value}`).join(", ");
  const sentences = [attribute ? `The key ${code(attribute)}` : meaning, named && `Values: ${named}`];
  return [code(name), type, String(number), code(wireCode), sentences.filter(Boolean).join(". ")];
}

function tokenTable(isWanted: (token: Token) => unknown): string {
  return table(["Token", "Type", "Number", "Code", "Meaning"], CATALOGUE.tokens.filter(isWanted).map(tokenRow));
}

export function spiTokensPage(): string {
  const { subsystems, commands, objectTypes, errors } = CATALOGUE;
  return page("SPI tokens", "spi/catalogue.ts", [
    "The names that `POST /v1/spi` knows; `GET /v1/spi/tokens` serves the same as JSON. Names are the contract. " +
    "Most numbers are this project's own, because Tandem never published the real ones.",
    "## Subsystems",
    table(["Prefix", "Name", "Number"], subsystems.map(({ prefix, name, number }) => [code(prefix), name, number])),
    "## Object types",
    table(["Type", "Number", "In SCF"], objectTypes.map(({ name, number, scf }) => [code(name), number, scf])),
    "## Commands",
    "Only an operator may give a sensitive command.",
    table(
      ["Command", "Number", "In SCF", "Objects", "Sensitive", "Meaning"],
      commands.map((
        { name, number, scf, objects, sensitive, meaning },
      ) => [code(name), number, scf, codeList(objects), sensitive ? "yes" : "", meaning]),
    ),
    "## Tokens",
    "The code is the token's data type, length and number, as they are on the wire.",
    tokenTable(({ attribute }) => !attribute),
    "## Attribute tokens",
    "One for each key of the [attribute reference](attributes.md), in the key's own units.",
    tokenTable(({ attribute }) => attribute),
    "## Errors",
    table(
      ["Error", "Number", "Warning", "Meaning"],
      errors.map(({ name, number, warning, meaning }) => [code(name), number, warning ? "yes" : "", meaning]),
    ),
  ]);
}
