# Lines for `linegate serve --config`. docs/reference/attributes.md has every key.
# Each has `autostart: false`, so that this file touches no port as it is. Give a line its real port, and remove that.
lines:
  # A 3780 host behind a terminal server. Services use its outbox and inbox.
  HOST:
    protocol: bisync-point-to-point
    port: tcp://terminal-server.example:4001
    station: secondary
    codePage: cp037
    mailbox: {}
    autostart: false

  # Three terminals on one multidrop. A path under by-id stays the same when the adapter is plugged in again.
  DESKS:
    protocol: adm2
    port: /dev/serial/by-id/usb-YOUR-ADAPTER-port0
    speed: 9600
    pollIntervalMs: 100
    mailbox:
      poll: ["1", "2", "3"]
      select: ["1", "2", "3"]
    autostart: false

  # An instrument whose messages end in LF, on a remote port. A service opens the line and makes calls.
  SCALE:
    protocol: async
    port: rfc2217://terminal-server.example:4002
    speed: 9600
    dataBits: 8
    parity: none
    terminators: [10]
    idleGapMs: 0 # Only LF ends a reading. The network can pause inside one.
    autostart: false
