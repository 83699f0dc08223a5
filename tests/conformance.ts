/**
 * Plays the black-box scenarios against a real gateway: `deno task conformance [FOLDER] [FILE...]`. With no FILE it
 * plays all of FOLDER's `scenarios/` and `wanted/`.
 */
import { ON_PTY, ON_TCP, playScenarios } from "./support/conformance.ts";
import { startGateway } from "./support/gateway-process.ts";

await using gateway = await startGateway();
for (const port of [ON_PTY, ON_TCP]) await playScenarios(gateway.url, port);
