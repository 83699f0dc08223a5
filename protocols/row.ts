/**
 * A row of the registry: all that the other folders may ask about a protocol. They never test its name. A fact that
 * only some protocols have is optional, so a new row says only how it differs.
 */
import type { FileCodec } from "./files.ts";
import type { Content } from "./payload.ts";
import type { CallName, CodeSettings, Link, Station } from "./protocol.ts";
import type { RecordFormat } from "./record-format.ts";
import type { ReaderLink, RecordReader, RecordSink } from "./records.ts";
import type { ModeFunctions } from "./setmode.ts";
import type { ProtocolName, Settings } from "./settings.ts";
import type { Multidrop, MultidropOptions } from "./terminal-line/multidrop.ts";

/**
 * Who may send when, and how a block is acknowledged. Each has its courier in the mailbox.
 *
 *   contention      either end bids for the line, and the other answers each block
 *   supervisor      we poll and select the stations of a multidrop
 *   tributary       we send when one of our own addresses is polled
 *   unacknowledged  both ends send at any time, and nothing is answered or repeated
 *   transfer        either end bids, as in contention, but a reply is never asked for again and EOT can be one
 */
export const DISCIPLINES = ["contention", "supervisor", "tributary", "unacknowledged", "transfer"] as const;
export type Discipline = typeof DISCIPLINES[number];

export type Timing = "synchronous" | "asynchronous";

/** A setting, and what is the matter with it. */
export interface Objection {
  readonly key: Exclude<keyof Settings, "unit">;
  readonly reason: string;
}

export interface Rule extends Objection {
  isBroken(settings: Settings): boolean;
}

/** What a definition of such a line may say, and what it means when it says nothing. */
interface DefinitionFacts {
  /** With `either`, the attribute `synchronous` decides. */
  readonly timing: Timing | "either";
  /** A synchronous line is ASCII, whatever `code` defaults to. */
  readonly isAlwaysAscii?: true;
  /** Where its defaults differ from those of the attribute table. */
  readonly defaults?: Partial<Settings>;
  /** More of them, for one of its two timings. */
  readonly defaultsWhen?: { readonly [Kind in Timing]?: Partial<Settings> };
  /** Its own rules between settings. They hold for a definition and for SETMODE. */
  readonly rules?: readonly Rule[];
  /** In place of 327,670. */
  readonly longestTimeoutMs?: number;
  /** In place of 4,096. */
  readonly largestRecordSize?: number;
  /** In place of 7. */
  readonly leastDataBits?: number;
  /** Two lines can share a port, as a write unit and a read unit. */
  readonly hasUnits?: true;
  /** Envoy's device subtype. */
  subtype(settings: Settings): number;
}

interface CallFacts {
  /** The calls on offer. The line refuses the others with 2. */
  readonly calls: readonly CallName[];
  /** Why these settings take away one of `calls`, if they do. The line refuses that with 2 as well. */
  barredBy?(name: CallName, settings: Settings): string | undefined;
  /** Whether one READ and one WRITE can be pending together. */
  readsWhileWriting?(settings: Settings): boolean;
  /** The CONTROL operations on offer, by name. The line refuses the others with 2. */
  readonly controls: Readonly<Record<string, number>>;
  /** The CONTROL operations that turn down a block which a READ has delivered, so that its sender still has it. */
  readonly refusingControls?: readonly number[];
  /** Its SETMODE functions, beside or in place of those that all lines of its timing have. */
  readonly modes: ModeFunctions;
  /** SETMODE 16 changes the rules of a transmission, so it is refused during one. */
  readonly changesTypeOnlyWhenIdle?: true;
  /** The least write count, MCW included. */
  readonly minWriteCount: 2 | 3;
  /** The greatest read or write count, MCW included. */
  maxCount(settings: Settings): number;
  /** The read count of a call that gives none, where that is less than `maxCount`. */
  defaultReadCount?(settings: Settings): number;
}

interface MailboxFacts {
  readonly discipline: Discipline;
  /** The low byte of a completion's MCW is an entry of the address list. */
  readonly multipoint: boolean;
  /** The address that selects the terminal which this one polls, if the protocol fixes that. */
  selectAddressOf?(pollAddress: string): string;
  /** A poll or select carries one block, and not a transmission that EOT ends. */
  readonly exchangesOneBlock?: true;
  /** EOT acknowledges a block. CONTROL `keep` turns one down, and a WRITE can only retry with the whole message. */
  readonly acknowledgesWithEot?: true;
  /**
   * How a message goes that is too long for one block.
   *
   *   etb       in blocks that ETB joins
   *   separate  in blocks that the far end takes as messages of their own
   *   stream    as bare bytes, cut anywhere
   *   refused   not at all
   */
  readonly longMessages: "etb" | "separate" | "stream" | "refused";
  /** Where records, and not the ends of blocks, say where a message ends. */
  readonly records?: RecordFormat;
  /** Where a mailbox can exchange files as a 2780 or 3780 does. */
  readonly files?: FileCodec;
  /** Where nothing tells a sender that a block was too long: the most that the far end is taken to hold. */
  farBufferBytes?(settings: Settings): number;
  /** Where only silence ends a message: how long it must be, or two would reach the far end as one. */
  messageGapMs?(settings: Settings): number;
  /** A setting under which only an application can work the line, and neither a mailbox nor the simulator. */
  needsApplication?(settings: Settings): Objection | undefined;
}

export interface JudgedFrame {
  /** A `block` has a good check. A `sequence` is any other sound frame. */
  readonly kind: "block" | "bad block" | "sequence" | "noise";
  /** The offset just past it. */
  readonly end: number;
}

interface WireFacts {
  createStation(settings: Settings, link: Link): Station;
  /** On a protocol whose input nobody repeats: what reads it where no station does. */
  createReader?(settings: Settings, link: ReaderLink, sink: RecordSink): RecordReader;
  /** Takes a received message apart. */
  explain(message: Uint8Array, mcw: number, settings: Settings): Content;
  /** A traced transmission in words, such as `ACK1` or `STX "HELLO" ETX, check ok`. Takes any bytes. */
  describe(wire: Uint8Array, settings: Settings): string;
  /** On a synchronous protocol: the frames that a line with these settings would find. Takes any bytes. */
  judgeFrames?(wire: Uint8Array, settings: Settings): JudgedFrame[];
  /** On a protocol whose messages are bare bytes: the character set in which they are also text. */
  charsetOf?(settings: Settings): string;
  /** On a protocol with transparent text: the wire bytes that ordinary, translated text came as. */
  wireBytesOf?(text: Uint8Array, settings: CodeSettings): Uint8Array;
  readonly lacksBlockCheck?: true;
  /** What follows a block's check on the wire, apart from the pad of a synchronous line. */
  readonly bytesAfterCheck?: number;
  /** What a person types, in the console or a simulator's script, goes as `fields` and not as `text`. */
  readonly typesFields?: true;
}

/** How the simulator plays the other end. By default that is a mailbox of the same protocol. */
export interface FarEndFacts {
  /** The protocol of that mailbox, where the two ends have different roles. */
  readonly protocol?: ProtocolName;
  /** In place of a mailbox, where the gateway cannot play the other end. */
  createTerminals?(options: MultidropOptions): Multidrop;
  /** On a multidrop: the stations that it plays unless it is told others. */
  readonly pollAddresses?: readonly string[];
}

export interface Protocol extends DefinitionFacts, CallFacts, MailboxFacts, WireFacts {
  readonly title: string;
  readonly farEnd?: FarEndFacts;
}
