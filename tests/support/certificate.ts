/** A throw-away certificate for 127.0.0.1, made at run time so that no private key is kept with the source. */
import { generateKeyPairSync, sign } from "node:crypto";
import { concat } from "../../base/bytes.ts";

function der(tag: number, ...parts: Uint8Array[]) {
  const body = concat(...parts);
  const { length } = body;
  const size = length < 0x80 ? [length] : length < 0x100 ? [0x81, length] : [0x82, length >> 8, length & 0xff];
  return concat(Uint8Array.of(tag, ...size), body);
}

const sequence = (...parts: Uint8Array[]) => der(0x30, ...parts);
const objectId = (hex: string) => der(0x06, Uint8Array.fromHex(hex));
const text = (tag: number, value: string) => der(tag, new TextEncoder().encode(value));
const integer = (value: number) => der(0x02, Uint8Array.of(value));

export function selfSignedCertificate() {
  const { publicKey, privateKey } = generateKeyPairSync("ec", { namedCurve: "P-256" });
  const [ecdsaWithSha256, commonName, subjectAltName] = ["2a8648ce3d040302", "550403", "551d11"].map(objectId);
  const name = sequence(der(0x31, sequence(commonName, text(0x0c, "Linegate test"))));
  const loopback = sequence(der(0x87, Uint8Array.of(127, 0, 0, 1)));
  const signed = sequence(
    der(0xa0, integer(2)),
    integer(1),
    sequence(ecdsaWithSha256),
    name,
    sequence(text(0x17, "200101000000Z"), text(0x18, "99991231235959Z")),
    name,
    publicKey.export({ type: "spki", format: "der" }),
    der(0xa3, sequence(sequence(subjectAltName, der(0x04, loopback)))),
  );
  const signature = der(0x03, Uint8Array.of(0), sign("sha256", signed, privateKey));
  const base64 = sequence(signed, sequence(ecdsaWithSha256), signature).toBase64().replace(/.{1,64}/g, "$&\n");
  return {
    cert: `-----BEGIN CERTIFICATE-----\n${base64}-----END CERTIFICATE-----\n`,
    key: privateKey.export({ type: "pkcs8", format: "pem" }) as string,
  };
}
