import { Command } from "commander";
import { alignedTable } from "../base/table.ts";
import { findPorts } from "../gateway/ports.ts";
import { printable } from "./log.ts";

export function portsCommand(): Command {
  return new Command("ports")
    .description("List this machine's serial ports, without opening any")
    .option("--json", "print JSON")
    .action(({ json }: { json?: boolean }) => {
      const ports = findPorts();
      if (json) return console.log(JSON.stringify({ ports }, null, 2));
      if (ports.length === 0) return console.log("No serial port was found.");
      const rows = ports.map(({ path, driver, manufacturer, description, clocked, stablePath }) =>
        [path, driver, [manufacturer, description, clocked && "(clocked)"].filter(Boolean).join(" "), stablePath].map((
          cell,
        ) => printable(cell || "-"))
      );
      console.log(alignedTable([["Path", "Driver", "Device", "Stable path"], ...rows]));
    });
}
