/** Linux's numbers and layouts, for x86-64 and arm64. A test holds every one against the system's C headers. */

export const C = {
  O_RDONLY: 0,
  O_RDWR: 2,
  O_NOCTTY: 0x100,
  O_NONBLOCK: 0x800,
  O_CLOEXEC: 0x80000,
  F_DUPFD_CLOEXEC: 1030,
  AT_FDCWD: -100,
  STATX_BASIC_STATS: 0x7ff,
  S_IFMT: 0xf000,
  S_IFCHR: 0x2000,
  LOCK_EX: 2,
  LOCK_NB: 4,
  RLIMIT_NOFILE: 7,

  EPERM: 1,
  ENOENT: 2,
  EIO: 5,
  EACCES: 13,
  EBUSY: 16,
  ENFILE: 23,
  EMFILE: 24,
  ENOSPC: 28,
  ETIMEDOUT: 110,

  IPPROTO_TCP: 6,
  TCP_KEEPINTVL: 5,
  TCP_KEEPCNT: 6,
  TCP_INFO: 11,

  POLLIN: 0x1,
  POLLHUP: 0x10,

  TCGETS: 0x5401,
  TCSETS: 0x5402,
  TCGETS2: 0x802c542a,
  TCSETS2: 0x402c542b,
  TIOCEXCL: 0x540c,
  TIOCNXCL: 0x540d,
  TIOCGEXCL: 0x80045440,
  TIOCOUTQ: 0x5411,
  TIOCMGET: 0x5415,
  TIOCMBIS: 0x5416,
  TIOCMBIC: 0x5417,
  FIONREAD: 0x541b,
  TIOCGSERIAL: 0x541e,
  TIOCSBRK: 0x5427,
  TIOCCBRK: 0x5428,
  TIOCGRS485: 0x542e,
  TIOCSRS485: 0x542f,
  TIOCSERGETLSR: 0x5459,
  TIOCGICOUNT: 0x545d,
  TIOCSER_TEMT: 1,
  PORT_8250: 1,
  PORT_16550A: 4,
  TCIFLUSH: 0,
  TCOFLUSH: 1,

  TIOCM_DTR: 0x2,
  TIOCM_RTS: 0x4,
  TIOCM_CTS: 0x20,
  TIOCM_CAR: 0x40,
  TIOCM_DSR: 0x100,

  PARMRK: 0x8,
  INPCK: 0x10,
  ISTRIP: 0x20,
  INLCR: 0x40,
  IGNCR: 0x80,
  ICRNL: 0x100,
  IXON: 0x400,
  IXOFF: 0x1000,
  BOTHER: 0x1000,
  CSIZE: 0x30,
  CS5: 0,
  CS6: 0x10,
  CS7: 0x20,
  CS8: 0x30,
  CSTOPB: 0x40,
  CREAD: 0x80,
  PARENB: 0x100,
  PARODD: 0x200,
  HUPCL: 0x400,
  CLOCAL: 0x800,
  CRTSCTS: 0x80000000,
  ISIG: 0x1,
  ICANON: 0x2,
  VMIN: 6,
  VSTART: 8,
  VSTOP: 9,

  SER_RS485_ENABLED: 1,
  SER_RS485_RTS_ON_SEND: 2,
  SER_RS485_RTS_AFTER_SEND: 4,

  TTYAUX_MAJOR: 5,
  UNIX98_PTY_SLAVE_MAJOR: 136,
  UNIX98_PTY_MAJOR_COUNT: 8,
} as const;

/** The `Bnnn` codes. Any speed can be set with `BOTHER`, but older programs on the same tty can read only these. */
export const SPEED_CODES: ReadonlyMap<number, number> = new Map([
  ...[50, 75, 110, 134, 150, 200, 300, 600, 1200, 1800, 2400, 4800, 9600, 19200, 38400]
    .map((speed, index) => [speed, index + 1] as const),
  ...[57600, 115200, 230400, 460800, 500000, 576000, 921600, 1000000]
    .map((speed, index) => [speed, C.BOTHER + index + 1] as const),
]);

/** Each struct's `size`, and the offsets of the fields in use. */
export const STRUCTS = {
  termios2: { size: 44, c_iflag: 0, c_cflag: 8, c_lflag: 12, c_cc: 17, c_ispeed: 36, c_ospeed: 40 },
  serial_struct: { size: 72, type: 0, baud_base: 28 },
  serial_rs485: { size: 32, flags: 0, delay_rts_before_send: 4, delay_rts_after_send: 8 },
  serial_icounter_struct: { size: 80, frame: 24, overrun: 28, parity: 32, brk: 36, buf_overrun: 40 },
  tcp_info: { size: 104, tcpi_retransmits: 2, tcpi_probes: 3, tcpi_last_data_recv: 52, tcpi_last_ack_recv: 56 },
  pollfd: { size: 8, fd: 0, events: 4, revents: 6 },
  statx: { size: 256, stx_gid: 24, stx_mode: 28, stx_rdev_major: 128, stx_rdev_minor: 132 },
  rlimit: { size: 16, rlim_cur: 0, rlim_max: 8 },
  dirent: { size: 280, d_name: 19 },
  group: { size: 32, gr_name: 0 },
} as const;

/** Zeroed memory for a struct. Both architectures are little-endian. */
export class Struct {
  readonly bytes: Uint8Array<ArrayBuffer>;
  readonly view: DataView;

  constructor(layout: { readonly size: number }) {
    this.bytes = new Uint8Array(new ArrayBuffer(layout.size));
    this.view = new DataView(this.bytes.buffer);
  }

  /** A C `int` on its own. */
  static int(value = 0): Struct {
    return new Struct({ size: 4 }).set(0, value);
  }

  copy(): Struct {
    const copy = new Struct({ size: this.bytes.length });
    copy.bytes.set(this.bytes);
    return copy;
  }

  /** The 32 bits at `offset`. */
  get(offset = 0): number {
    return this.view.getUint32(offset, true);
  }

  set(offset: number, value: number): this {
    this.view.setUint32(offset, value, true);
    return this;
  }
}
