import denoConfig from "../deno.json" with { type: "json" };

/** Deno's arguments in the task `linegate`, between the binary and the program. */
export const RUN_OPTIONS: readonly string[] = denoConfig.tasks.linegate.command.split(" ").slice(1, -1);
