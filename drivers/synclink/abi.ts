/** The numbers and the layout of `linux/synclink.h`. A test holds every one against that header. */

export const MGSL = {
  MGSL_IOCSPARAMS: 0x40306d00,
  MGSL_IOCGPARAMS: 0x80306d01,
  MGSL_IOCSTXIDLE: 0x6d02,
  MGSL_IOCTXENABLE: 0x6d04,
  MGSL_IOCRXENABLE: 0x6d05,
  MGSL_IOCSIF: 0x6d0a,
  MGSL_IOCGIF: 0x6d0b,

  MGSL_MODE_ASYNC: 1,
  MGSL_MODE_RAW: 6,
  MGSL_INTERFACE_MASK: 0xf,
  MGSL_INTERFACE_RS232: 1,
  MGSL_INTERFACE_V35: 2,
  MGSL_INTERFACE_RS422: 3,
  MGSL_INTERFACE_MSB_FIRST: 0x80,

  HDLC_FLAG_AUTO_DCD: 0x40,
  HDLC_FLAG_RXC_BRG: 0x200,
  HDLC_FLAG_TXC_BRG: 0x800,
  HDLC_TXIDLE_ONES: 3,

  ASYNC_PARITY_NONE: 0,
  ASYNC_PARITY_EVEN: 1,
  ASYNC_PARITY_ODD: 2,
} as const;

/** The size of `MGSL_PARAMS`, and the offsets of the fields in use. The rest are 0: NRZ, no CRC, no preamble. */
export const MGSL_PARAMS = {
  size: 48,
  mode: 0,
  flags: 10,
  clock_speed: 16,
  addr_filter: 24,
  data_rate: 32,
  data_bits: 40,
  stop_bits: 41,
  parity: 42,
} as const;
