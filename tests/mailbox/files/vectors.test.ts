/** The codec's vectors, on the wire of a whole gateway. */
import { VECTORS } from "../../protocols/bisync/files/samples.ts";
import { transcripts } from "../../support/transcript.ts";

function tokensOf({ hex, end, transparent }) {
  // ITB has a check of its own.
  const bytes = hex.replace(/../g, (byte) => byte === "1F" && !transparent ? "ITB] BCC SYNS [" : `${byte} `);
  return transparent ? `DLE STX [${bytes}] DLE [${end}] BCC` : `STX [${bytes}${end}] BCC`;
}

function stepsOf({ direction, letter, message, blocks }) {
  const [sender, receiver] = direction === "send" ? [">", "<"] : ["<", ">"];
  const transmission = [
    `${sender} ENQ`,
    `${receiver} ACK0`,
    ...blocks.flatMap((block, index) => [`${sender} ${tokensOf(block)}`, `${receiver} ACK${(index + 1) % 2}`]),
    `${sender} EOT`,
  ];
  return direction === "send"
    ? [`ask POST /outbox ${JSON.stringify(letter)}`, ...transmission, 'ask GET /outbox/1 => {"state": "delivered"}']
    : [...transmission, `inbox ${JSON.stringify([{ incomplete: null, device: null, data: null, ...message }])}`];
}

transcripts(
  VECTORS.flatMap((vector) => [
    `scenario vector on the wire: ${vector.name}`,
    `line ${JSON.stringify({ protocol: "bisync-point-to-point", mailbox: vector.mailbox })}`,
    ...stepsOf(vector),
  ]).join("\n"),
);
