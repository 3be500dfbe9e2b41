"""Starts `supple view`, and talks to it as its page does."""
import json
import os
import pathlib
import signal
import struct
import subprocess
import tempfile
import time
import unittest
import urllib.parse

import numpy as np
import websocket

PROGRAM = os.environ.get("SUPPLE", "build/supple")
PATIENCE = 60  # seconds; only a test that fails waits so long
TYPES = {"i8": "i1", "u8": "u1", "i16": "<i2", "u16": "<u2", "u32": "<u4", "f32": "<f4"}

# A cantilever that is damped enough to settle in about a second.
BEAM = """
time: {step: 0.05, steps: 20}
bodies:
  beam:
    geometry: {type: box, min: [0, 0, 0], max: [1, 0.25, 0.25]}
    basis: {type: rkpm, modes: 4, nodes: 60}
    quadrature: {type: grid, points: 400}
    material: {young: 4e6}
    probes: [[1, 0.125, 0.125]]
    pins:
      wall: {region: {type: box, min: [-1, -1, -1], max: [0.1, 1, 1]}}
output: {every: 2, formats: [ply]}
"""


def decode(message):
    """A packet, after the number of its run."""
    run, length = struct.unpack_from("<II", message)

    def revive(item):
        if "array" not in item:
            return item
        return np.frombuffer(message, TYPES[item["array"]], item["count"], 8 + length + item["at"])

    return {"run": run, **json.loads(message[8:8 + length], object_hook=revive)}


def until(condition, what="the condition"):
    """Returns its first true value."""
    end = time.monotonic() + PATIENCE
    while time.monotonic() < end:
        value = condition()
        if value:
            return value
        time.sleep(0.05)
    raise AssertionError(f"{what} never held")


class Client:
    def __init__(self, address, **options):
        self.socket = websocket.create_connection(
            address.replace("http", "ws", 1) + "socket", PATIENCE, http_no_proxy=["127.0.0.1"],
            skip_utf8_validation=True, **options)
        self.scene = None

    def send(self, kind, **keys):
        self.socket.send(json.dumps({"type": kind, **keys}))

    def receive(self):
        packet = decode(self.socket.recv())
        if packet["type"] != "scene" or "times" in packet:
            return packet
        self.scene = packet
        return self.receive()

    def frame(self, **keys):
        self.send("next", now=True, **keys)
        packet = self.receive()
        assert packet["type"] == "frame", packet
        return packet

    def advance(self, steps):
        """Takes just so many steps of a paused scene."""
        for _ in range(steps):
            self.send("step")
            frame = self.frame()
        return frame


class Case(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = pathlib.Path(folder.name)

    def write(self, name, text):
        (self.folder / name).write_text(text, "utf-8")
        return name

    def supple(self, *words, status=0):
        done = subprocess.run([PROGRAM, *words], cwd=self.folder, capture_output=True, text=True,
                              timeout=PATIENCE)
        self.assertEqual(done.returncode, status, done.stderr)
        return done

    def view(self, *words):
        """Returns the address. At the test's end the program must stop cleanly on an interrupt."""
        process = subprocess.Popen([PROGRAM, "view", "--quiet", "--threads", "1", *words],
                                   cwd=self.folder, stdout=subprocess.PIPE, text=True)

        def stop():
            process.send_signal(signal.SIGINT)
            process.stdout.close()
            try:
                self.assertEqual(process.wait(PATIENCE), 0)
            finally:
                process.kill()

        self.addCleanup(stop)
        self.process = process
        self.address = process.stdout.readline().strip()
        self.port = urllib.parse.urlsplit(self.address).port
        return self.address

    def connect(self, **options):
        client = Client(self.address, **options)
        self.addCleanup(client.socket.shutdown)
        return client

    def paused(self, *words):
        """A client of a scene that stands at its start."""
        self.view(*words)
        client = self.connect()
        client.send("pause", paused=True)
        self.assertEqual(client.frame()["time"], 0)
        return client
