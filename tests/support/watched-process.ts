import { eventually } from "./gateway-process.ts";

/** Gathers what a child with piped output prints, and ends the child when it is disposed of. */
export function watch(child: Deno.ChildProcess) {
  const output = { stdout: "", stderr: "" };
  const drained = (["stdout", "stderr"] as const).map(async (name) => {
    for await (const text of child[name].pipeThrough(new TextDecoderStream())) output[name] += text;
  });
  let hasEnded = false;
  /** Resolves once the child, and all that share its output, have ended. */
  const ended = Promise.all([child.status, ...drained]).then(([status]) => (hasEnded = true, status));

  /** Waits for `pattern` in either output, and gives its first group. */
  function saying(pattern: RegExp) {
    return eventually(() => {
      const found = pattern.exec(output.stdout) ?? pattern.exec(output.stderr);
      if (!found && hasEnded) throw new Error(`it ended without saying ${pattern}: ${output.stdout}${output.stderr}`);
      return found?.[1];
    }, `it says ${pattern}`);
  }

  function stop(signal: Deno.Signal = "SIGTERM") {
    try {
      child.kill(signal);
    } catch {
      // It has ended by itself.
    }
    return ended;
  }

  return { pid: child.pid, output, ended, saying, stop, [Symbol.asyncDispose]: async () => void await stop() };
}
