/**
 * A model of a one-port SyncLink GT, with a modem behind it. It is our reading of Linux's `synclink_gt.c`, in raw and
 * asynchronous mode, and has the names that the registers have there. It proves nothing of the chip itself.
 */
import { DOOR, MODES, PINS, SENT, STATE } from "./card-door.ts";

// deno-fmt-ignore
const [GSR, DATA, TCR, TIR, RCR, VCR, CCR, BDR, SCR, SSR, RDCSR, TDCSR, RDDAR, TDDAR] =
  [0x00, 0x80, 0x82, 0x84, 0x86, 0x88, 0x89, 0x8a, 0x8c, 0x8e, 0x90, 0x94, 0x98, 0x9c];
/** Bits of TCR and RCR; of SCR and SSR; of the DMA registers; and of GSR. */
const CONTROL = { on: 2, reset: 4, modeShift: 13 };
const SERIAL = { interruptsOn: 1, loopback: 4, byteWaiting: 0x400, allSent: 0x1000, causes: 0x3ff0 };
const DMA = { on: 1, reset: 2, interrupt: 4, bufferDone: 8, listDone: 0x10, causes: 0x38, withStatus: 0x40 };
const PENDING = { serial: 0x100, receiveDma: 0x10000, sendDma: 0x20000 };
const DESCRIPTOR = { size: 12, complete: 0x8000 };
const FIFO_BYTES = 128;
const OSCILLATOR_HZ = 14_745_600;
/** CCR's top three bits, when the card's own generator clocks the transmitter. */
const OWN_CLOCK = 2;
const BITS_PER_CHARACTER = 10;
/** Vendor 13c0, device 0070, class 0780, interrupt pin 1. */
const IDENTITY = { 0: 0xc0, 1: 0x13, 2: 0x70, 0xa: 0x80, 0xb: 7, 0x3d: 1 };
/** The command word, a BAR of 256 bytes, and the interrupt line. */
const WRITABLE_CONFIGURATION = [4, 5, 0x11, 0x12, 0x13, 0x3c];

export interface GuestMemory {
  read(address: number, length: number): Uint8Array;
  write(address: number, bytes: Uint8Array): void;
}

const numberAt = (bytes: Uint8Array, at: number, length: number) =>
  bytes.subarray(at, at + length).reduceRight((sum, byte) => sum * 256 + byte, 0);
const bytesOf = (value: number, length: number) => Uint8Array.from({ length }, (_, index) => value >>> 8 * index);
const bitsOf = (byte: number, count = 8) => Array.from({ length: count }, (_, bit) => byte >> bit & 1);

export class Card {
  readonly #configuration = Object.assign(new Uint8Array(256), IDENTITY);
  readonly #registers = new Uint8Array(256);
  #latched = 0;
  #receiveDma = 0;
  #sendDma = 0;
  #toSend: number[] = [];
  #sendBuffer: { bytes: number[]; next: number } | undefined;
  /** The byte in the shift register, and how many of its bits are still to go. */
  #shifting: { byte: number; bits: number } | undefined;
  #received: number[] = [];
  #receivedBits: number[] = [];
  #stored = 0;

  #modem = { clock: 2400, pins: PINS.dsr as number };
  #pins = 0;
  #dtrChanges = 0;
  #sent: number[] = [];
  #farDraft: number[] = [];
  #farTransmissions: { bits: number[]; offset: number | undefined }[] = [];

  constructor(private readonly memory: GuestMemory) {}

  get interruptLine(): number {
    return this.#configuration[0x3c];
  }

  get isInterrupting(): boolean {
    return this.#pending !== 0;
  }

  /** Bit/s. The clock waits for a guest that is behind, so that a loaded host loses nothing. */
  get clock(): number {
    const isOn = (this.#register(TCR) | this.#register(RCR)) & CONTROL.on;
    if (!isOn || this.#received.length >= FIFO_BYTES) return 0;
    const generated = OSCILLATOR_HZ / (this.#register(BDR) + 1);
    if (this.#mode === MODES.asynchronous) return generated / 16;
    if (this.#mode !== MODES.raw) return 0;
    return this.#registers[CCR] >> 5 === OWN_CLOCK ? generated : this.#modem.clock;
  }

  #register(at: number, length = 2): number {
    return numberAt(this.#registers, at, length);
  }

  get #mode(): number {
    return this.#register(TCR) >> CONTROL.modeShift;
  }

  get #status(): number {
    return this.#latched | this.#pins | (this.#received.length > 0 ? SERIAL.byteWaiting : 0);
  }

  get #pending(): number {
    const enabled = this.#register(SCR);
    const dmaCalls = (state: number) => state & DMA.interrupt && state & DMA.causes;
    return (enabled & SERIAL.interruptsOn && this.#status & enabled & SERIAL.causes ? PENDING.serial : 0) |
      (dmaCalls(this.#receiveDma) ? PENDING.receiveDma : 0) | (dmaCalls(this.#sendDma) ? PENDING.sendDma : 0);
  }

  readConfiguration(at: number, length: number): number {
    if (at === DOOR.sent) return this.#sent.shift() ?? 0;
    if (at === DOOR.dtrChanges) return this.#dtrChanges;
    if (at !== DOOR.state) return numberAt(this.#configuration, at, length);
    return (this.#registers[VCR] | this.#mode << STATE.modeShift | this.#register(BDR) << STATE.divisorShift) >>> 0;
  }

  writeConfiguration(at: number, length: number, value: number): void {
    if (at === DOOR.bits) this.#farDraft.push(...bitsOf(value, value >> 8));
    if (at === DOOR.send) this.#farTransmissions.push({ bits: this.#farDraft.splice(0), offset: value });
    if (at === DOOR.clock) this.#modem.clock = value;
    if (at === DOOR.pins) this.#modem.pins = value;
    bytesOf(value, length).forEach((byte, index) => {
      if (WRITABLE_CONFIGURATION.includes(at + index)) this.#configuration[at + index] = byte;
    });
    this.#followModem();
  }

  #followModem(): void {
    const pins = this.#modem.pins | (this.#registers[VCR] & STATE.rts ? PINS.cts : 0);
    this.#latched |= (pins ^ this.#pins) << 4;
    this.#pins = pins;
  }

  read(at: number, length: number): number {
    if (at === GSR) return this.#pending;
    if (at === SSR) return this.#status;
    if (at === DATA) return this.#received.shift() ?? 0;
    if (at === RDCSR) return this.#receiveDma;
    if (at === TDCSR) return this.#sendDma | this.#toSend.length << 8;
    return this.#register(at, length);
  }

  write(at: number, length: number, value: number): void {
    const dmaAfter = (state: number) => value & DMA.reset ? 0 : state & DMA.causes & ~value | value & ~DMA.causes;
    if (at === SSR) this.#latched &= ~value;
    else if (at === DATA) this.#toSend.push(value & 0xff);
    else if (at === RDCSR) this.#receiveDma = dmaAfter(this.#receiveDma) & 0xff;
    else if (at === TDCSR) this.#sendDma = dmaAfter(this.#sendDma) & 0x3f;
    else {
      if (at === RCR && value & CONTROL.reset) [this.#received, this.#receivedBits, this.#stored] = [[], [], 0];
      if (at === TCR && value & CONTROL.reset) [this.#toSend, this.#shifting] = [[], undefined];
      if (at === VCR && (value ^ this.#registers[VCR]) & STATE.dtr) this.#dtrChanges++;
      this.#registers.set(bytesOf(value, length), at);
    }
    this.#followModem();
    this.#fetchOutput();
  }

  #descriptor(register: number) {
    const address = this.#register(register, 4);
    const bytes = this.memory.read(address, DESCRIPTOR.size);
    return { address, count: numberAt(bytes, 0, 2), buffer: numberAt(bytes, 4, 4), next: numberAt(bytes, 8, 4) };
  }

  #fetchOutput(): void {
    while (this.#sendDma & DMA.on && this.#toSend.length < FIFO_BYTES) {
      if (!this.#sendBuffer) {
        const { address, count, buffer, next } = this.#descriptor(TDDAR);
        if (count === 0) return void (this.#sendDma = this.#sendDma & ~DMA.on | DMA.listDone);
        this.#sendBuffer = { bytes: [...this.memory.read(buffer, count)], next };
        this.memory.write(address, bytesOf(0, 2));
      }
      this.#toSend.push(this.#sendBuffer.bytes.shift()!);
      if (this.#sendBuffer.bytes.length > 0) continue;
      this.#sendDma |= DMA.bufferDone;
      this.#registers.set(bytesOf(this.#sendBuffer.next, 4), TDDAR);
      this.#sendBuffer = undefined;
    }
    if (!(this.#sendDma & DMA.on)) this.#sendBuffer = undefined;
  }

  /** `endsBurst` hands the buffer over though it is not full, as the chip does with asynchronous input. */
  #store(byte: number, endsBurst: boolean): void {
    if (!(this.#receiveDma & DMA.on)) return void this.#received.push(byte);
    const { address, count, buffer, next } = this.#descriptor(RDDAR);
    const bytes = bytesOf(byte, this.#receiveDma & DMA.withStatus ? 2 : 1);
    this.memory.write(buffer + this.#stored, bytes);
    this.#stored += bytes.length;
    if (!endsBurst && this.#stored < count) return;
    this.memory.write(address, bytesOf(DESCRIPTOR.complete << 16 | this.#stored, 4));
    this.#stored = 0;
    this.#receiveDma |= DMA.bufferDone;
    this.#registers.set(bytesOf(next, 4), RDDAR);
  }

  /** One bit's time. */
  tick(): void {
    if (this.#register(TCR) & CONTROL.on) this.#sendBit();
    if (this.#register(RCR) & CONTROL.on) this.#receiveBit();
  }

  #sendBit(): void {
    const isRaw = this.#mode === MODES.raw;
    if (this.#shifting && --this.#shifting.bits === 0) {
      const { byte } = this.#shifting;
      this.#shifting = undefined;
      if (this.#toSend.length === 0) this.#latched |= SERIAL.allSent;
      const flags = SENT.isThere | (this.#registers[VCR] & STATE.rts ? SENT.withRts : 0) |
        (isRaw ? SENT.synchronous : 0);
      if (!(this.#register(SCR) & SERIAL.loopback)) this.#sent.push(flags | byte);
      else if (this.#register(RCR) & CONTROL.on) this.#store(byte, this.#toSend.length === 0);
      // Between transmissions the line must idle with ones. Anything else shows as a byte that nobody wrote.
      if (isRaw && this.#toSend.length === 0 && this.#registers[TIR] !== 0xff) {
        this.#sent.push(flags | this.#registers[TIR]);
      }
    }
    if (this.#shifting || this.#toSend.length === 0) return;
    this.#shifting = { byte: this.#toSend.shift()!, bits: isRaw ? 8 : BITS_PER_CHARACTER };
    this.#fetchOutput();
  }

  #receiveBit(): void {
    const isRaw = this.#mode === MODES.raw;
    const far = this.#farTransmissions[0];
    if (far && (!isRaw || far.offset === this.#receivedBits.length)) far.offset = undefined;
    const bit = far && far.offset === undefined ? far.bits.shift() : undefined;
    if (far?.bits.length === 0) this.#farTransmissions.shift();
    if (bit === undefined && !isRaw) return;
    if (this.#receivedBits.push(bit ?? 1) < 8) return;
    const byte = this.#receivedBits.splice(0).reduceRight((sum, bit) => sum * 2 + bit, 0);
    this.#store(byte, !isRaw && far.bits.length === 0);
  }
}
