/** Plugs the card model into a stock QEMU: its registers by the PCI proxy, its DMA by a shared file, its interrupt by qtest. */
import { Buffer } from "node:buffer";
import { closeSync, ftruncateSync, openSync, readSync, writeSync } from "node:fs";
import type { Duplex } from "node:stream";
import { Card } from "./card.ts";

/** The commands of QEMU's `mpqemu-link.h`. */
const [SYNC_MEMORY, ANSWER, WRITE_CONFIGURATION, READ_CONFIGURATION, WRITE, READ, SET_IRQFD] = [0, 1, 2, 3, 4, 5, 6];
const HEADER_BYTES = 16;
const REGISTER_MASK = 0xff;
const TICK_EVERY_MS = 2;
/** Time that the host was too busy for is skipped, or the guest would get it all at once. */
const MOST_CATCH_UP_MS = 20;

/** QEMU gets the proxy's socket as descriptor 3, and qtest's as 4. */
export function cardArguments(memoryFile: string, megabytes: number): string[] {
  // deno-fmt-ignore
  return [
    "-object", `memory-backend-file,id=mem,size=${megabytes}M,mem-path=${memoryFile},share=on`,
    "-machine", "pc,memory-backend=mem",
    // In this slot it shares its interrupt line with nothing.
    "-device", "x-pci-proxy-dev,id=card,addr=5,fd=3",
    // The proxy's own interrupt needs KVM.
    "-chardev", "socket,id=qt,fd=4", "-object", "qtest,id=qtest,chardev=qt,log=none",
  ];
}

export function createMemoryFile(path: string, megabytes: number): number {
  const file = openSync(path, "w+");
  ftruncateSync(file, megabytes << 20);
  return file;
}

function perform(card: Card, command: number, body: Buffer): number | void {
  if (command === READ_CONFIGURATION) return card.readConfiguration(body.readUInt32LE(0), body.readUInt32LE(8));
  if (command === WRITE_CONFIGURATION) {
    card.writeConfiguration(body.readUInt32LE(0), body.readUInt32LE(8), body.readUInt32LE(4));
  }
  if (command === READ) return card.read(body.readUInt32LE(0) & REGISTER_MASK, body.readUInt32LE(16));
  if (command === WRITE) card.write(body.readUInt32LE(0) & REGISTER_MASK, body.readUInt32LE(16), body.readUInt32LE(8));
}

export function plugCardIn(memory: number, proxy: Duplex, qtest: Duplex): Disposable {
  const card = new Card({
    read(address, length) {
      const bytes = new Uint8Array(length);
      readSync(memory, bytes, 0, length, address);
      return bytes;
    },
    write: (address, bytes) => void writeSync(memory, bytes, 0, bytes.length, address),
  });

  let wasInterrupting = false;
  function driveInterrupt(): void {
    if (card.isInterrupting === wasInterrupting) return;
    wasInterrupting = card.isInterrupting;
    qtest.write(`set_irq_in /machine/i440fx/ioapic unnamed-gpio-in ${card.interruptLine} ${Number(wasInterrupting)}\n`);
  }

  let unread = Buffer.alloc(0);
  proxy.on("data", (bytes) => {
    unread = Buffer.concat([unread, bytes]);
    while (unread.length >= HEADER_BYTES && unread.length >= HEADER_BYTES + unread.readUInt32LE(8)) {
      const [command, end] = [unread.readUInt32LE(0), HEADER_BYTES + unread.readUInt32LE(8)];
      const answer = Buffer.alloc(HEADER_BYTES + 8);
      answer.writeUInt32LE(ANSWER, 0);
      answer.writeUInt32LE(8, 8);
      answer.writeUInt32LE(perform(card, command, unread.subarray(HEADER_BYTES, end)) ?? 0, HEADER_BYTES);
      unread = unread.subarray(end);
      driveInterrupt();
      if (command !== SYNC_MEMORY && command !== SET_IRQFD) proxy.write(answer);
    }
  });
  // Both are reset when QEMU ends.
  for (const socket of [proxy, qtest]) socket.on("error", () => {}).resume();

  let cardTime = performance.now();
  const clock = setInterval(() => {
    const now = performance.now();
    cardTime = Math.max(cardTime, now - MOST_CATCH_UP_MS);
    for (; card.clock > 0 && cardTime < now; cardTime += 1000 / (card.clock || Infinity)) card.tick();
    driveInterrupt();
  }, TICK_EVERY_MS);

  return {
    [Symbol.dispose]() {
      clearInterval(clock);
      closeSync(memory);
    },
  };
}
