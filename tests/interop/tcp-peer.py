"""A TCP peer with a 2 KB buffer. `slow` reads as a 1,200 bit/s wire would; `vanish` goes silent when told to."""
import ctypes, socket, struct, sys, time

SO_ATTACH_FILTER, BPF_RET = 26, 6
BYTES_A_SECOND = 120

server = socket.socket()
server.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 2048)
server.bind(("127.0.0.1", 0))
server.listen()
print(server.getsockname()[1], flush=True)
peer, _ = server.accept()

if sys.argv[1] == "slow":
    count = 0
    while count < int(sys.argv[2]) and (data := peer.recv(BYTES_A_SECOND)):
        count += len(data)
        time.sleep(1)
    print(count, flush=True)
else:
    sys.stdin.readline()
    drop_every_packet = ctypes.create_string_buffer(struct.pack("HBBI", BPF_RET, 0, 0, 0))
    peer.setsockopt(socket.SOL_SOCKET, SO_ATTACH_FILTER, struct.pack("HP", 1, ctypes.addressof(drop_every_packet)))
    print("gone", flush=True)
sys.stdin.read()
