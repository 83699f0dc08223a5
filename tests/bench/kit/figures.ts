import { readFileSync } from "node:fs";

export function quantile(values, share) {
  return Float64Array.from(values).sort()[Math.min(Math.floor(values.length * share), values.length - 1)];
}

export const median = (values) => quantile(values, 0.5);

export function show(value, digits = 0) {
  return value.toLocaleString("en", { minimumFractionDigits: digits, maximumFractionDigits: digits });
}

/** The median of the rounds, with the least and the greatest. */
export function spread(rounds, unit, digits = 0) {
  const [least, most] = [Math.min(...rounds), Math.max(...rounds)];
  return `${show(median(rounds), digits)}${unit} (${show(least, digits)} to ${show(most, digits)})`;
}

export function report(work, figure) {
  console.log(`| ${work} | ${figure} |`);
}

/** Processor time of all of a process's threads, in user and kernel mode. Linux counts it in hundredths. */
export function cpuMs(pid) {
  const fields = readFileSync(`/proc/${pid}/stat`, "utf8").split(") ")[1].split(" ");
  return (Number(fields[11]) + Number(fields[12])) * 10;
}

/** `VmRSS` is the resident memory now, and `VmHWM` its peak. */
export function memoryMB(pid, field = "VmRSS") {
  return Number(new RegExp(`${field}:\\s+(\\d+)`).exec(readFileSync(`/proc/${pid}/status`, "utf8"))[1]) * 1024 / 1e6;
}
