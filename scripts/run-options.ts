import denoConfig from "../deno.json" with { type: "json" };

const words = denoConfig.tasks.linegate.command.split(" ");
const binary = words.findIndex((word) => word.endsWith("/deno"));

/** How the task `linegate` runs Deno: the variables before the binary, and the arguments up to the program. */
export const RUN_OPTIONS: { readonly env: Record<string, string>; readonly args: readonly string[] } = {
  env: Object.fromEntries(words.slice(0, binary).map((assignment) => assignment.split("="))),
  args: words.slice(binary + 1, -1),
};
