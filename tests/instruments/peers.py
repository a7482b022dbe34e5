"""Modbus stations served by pymodbus itself, on the loopback interface or across two joined pseudo-terminals."""

import asyncio
import os
import select
import threading
from contextlib import ExitStack, contextmanager

from pymodbus import FramerType
from pymodbus.server import ModbusSerialServer, ModbusTcpServer
from pymodbus.simulator import DataType, SimData, SimDevice


def station(number, holding=(0,), inputs=(0,), coils=None):
    """Registers from address 0, and ``coils`` as the list of bits that begins at each address."""
    bits = [
        SimData(start, values=list(each), datatype=DataType.BITS) for start, each in (coils or {0: [False]}).items()
    ]
    registers = ([SimData(0, values=list(each), datatype=DataType.REGISTERS)] for each in (holding, inputs))
    return SimDevice(number, simdata=(bits, [SimData(0, values=False, datatype=DataType.BITS)], *registers))


@contextmanager
def null_modem():
    """The names of two serial ports, each of which gives what is written to the other."""
    import tty

    (left, left_port), (right, right_port), done = os.openpty(), os.openpty(), threading.Event()

    def carry():
        while not done.is_set():
            for end in select.select([left, right], [], [], 0.05)[0]:
                os.write(right if end == left else left, os.read(end, 4096))

    for port in (left_port, right_port):
        tty.setraw(port)
    (thread := threading.Thread(target=carry, daemon=True)).start()
    try:
        yield os.ttyname(left_port), os.ttyname(right_port)
    finally:
        done.set()
        thread.join()
        for end in (left, left_port, right, right_port):
            os.close(end)


@contextmanager
def pymodbus_server(wire, stations, reply=lambda frame: frame):
    """Yields the address. ``wire`` is tcp, rtu or rtu_over_tcp, and ``reply`` may spoil each frame that goes out."""
    options = {"trace_packet": lambda sending, frame: reply(frame) if sending else frame}

    async def start():
        if wire == "rtu":
            server = ModbusSerialServer(stations, port=ports[0], baudrate=9600, **options)
        else:
            framer = FramerType.SOCKET if wire == "tcp" else FramerType.RTU
            server = ModbusTcpServer(stations, address=("127.0.0.1", 0), framer=framer, **options)
        await server.serve_forever(background=True)
        return server

    with ExitStack() as stack:
        ports = stack.enter_context(null_modem()) if wire == "rtu" else None
        stack.callback((loop := asyncio.new_event_loop()).close)
        (thread := threading.Thread(target=loop.run_forever, daemon=True)).start()
        stack.callback(thread.join)
        stack.callback(loop.call_soon_threadsafe, loop.stop)
        server = asyncio.run_coroutine_threadsafe(start(), loop).result(30)
        stack.callback(lambda: asyncio.run_coroutine_threadsafe(server.shutdown(), loop).result(30))
        yield ports[1] if ports else f"127.0.0.1:{server.transport.sockets[0].getsockname()[1]}"
