"""A proxy between two loopback ports that delays and throttles one connection."""

import queue
import socket
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

PACKET_BYTES = 1448
QUEUED_PACKETS = 4096


def carry(source: socket.socket, sink: socket.socket, delay: float, bits_per_second: float) -> None:
    packets: queue.Queue[tuple[float, bytes]] = queue.Queue(QUEUED_PACKETS)

    def deliver() -> None:
        with suppress(OSError):
            while (packet := packets.get())[1]:
                time.sleep(max(packet[0] - time.monotonic(), 0))
                sink.sendall(packet[1])
            sink.shutdown(socket.SHUT_WR)

    sink.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    threading.Thread(target=deliver, daemon=True).start()
    free_at = 0.0
    with suppress(OSError):
        while data := source.recv(PACKET_BYTES):
            free_at = max(free_at, time.monotonic()) + 8 * len(data) / bits_per_second
            packets.put((free_at + delay, data))
    packets.put((0, b""))


@contextmanager
def slow_link(port: int, round_trip_ms: float, megabits_per_second: float) -> Iterator[int]:
    """Gives the port to connect to in place of `port`."""
    shape = (round_trip_ms / 2000, 1e6 * megabits_per_second)
    with socket.create_server(("127.0.0.1", 0)) as listener:

        def accept() -> None:
            client, _ = listener.accept()
            server = socket.create_connection(("127.0.0.1", port))
            threading.Thread(target=carry, args=(client, server, *shape), daemon=True).start()
            carry(server, client, *shape)

        threading.Thread(target=accept, daemon=True).start()
        yield listener.getsockname()[1]
