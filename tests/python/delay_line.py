"""Joins two network interfaces, and holds back the packets that go one way. Not every kernel has `netem`.

delay_line.py FROM TO SECONDS SPARED_ADDRESS
"""

import select
import socket
import sys
import time
from collections import deque

EVERY_PROTOCOL = 3


def tap(name):
    link = socket.socket(socket.AF_PACKET, socket.SOCK_RAW, socket.htons(EVERY_PROTOCOL))
    link.bind((name, 0))
    return link


def main(source, sink, seconds, spared):
    source, sink, waiting = tap(source), tap(sink), deque()
    while True:
        wait = max(0, waiting[0][0] - time.monotonic()) if waiting else None
        for link in select.select([source, sink], [], [], wait)[0]:
            data, (_, _, kind, *_) = link.recvfrom(65536)
            if kind == socket.PACKET_OUTGOING:
                continue
            frame, is_ip = bytearray(data), data[12:14] == b"\x08\x00"
            # A veth leaves UDP's checksum to hardware that it does not have. Zero means that there is none.
            if is_ip and frame[23] == socket.IPPROTO_UDP and not (frame[20] & 0x1F or frame[21]):
                frame[40:42] = bytes(2)
            if link is source and is_ip and frame[26:30] != socket.inet_aton(spared):
                waiting.append((time.monotonic() + float(seconds), frame))
            else:
                (source if link is sink else sink).send(frame)
        while waiting and waiting[0][0] <= time.monotonic():
            sink.send(waiting.popleft()[1])


if __name__ == "__main__":
    main(*sys.argv[1:])
