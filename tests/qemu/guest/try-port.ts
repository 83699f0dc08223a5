/** Another program: prints what comes of opening a port. */
import { openFarEnd } from "../../support/far-end.ts";

try {
  await using _ = await openFarEnd(Deno.args[0]);
  console.log("opened");
} catch ({ kind, message }) {
  console.log(`${kind}: ${message}`);
}
