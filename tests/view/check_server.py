"""What the server answers, and what it survives."""
import json
import os
import pathlib
import random
import socket
import struct
import urllib.parse

import websocket

from viewer import BEAM, Case, until

HOLD = {"hand": 1, "body": 0, "point": [1, 0.1, 0.1], "from": [1, 0.1, 0.1], "to": [1, 0.3, 0.1]}


class Server(Case):
    def setUp(self):
        super().setUp()
        self.client = self.paused(self.write("beam.yaml", BEAM))
        self.root = urllib.parse.urlsplit(self.address).path

    def exchange(self, request):
        with socket.create_connection(("127.0.0.1", self.port), 60) as link:
            answer = b""
            try:
                link.sendall(request)
                while chunk := link.recv(65536):
                    answer += chunk
            except ConnectionError:
                pass
        return answer

    def get(self, path, method="GET", **headers):
        headers = {"Host": f"127.0.0.1:{self.port}", **headers}
        lines = "".join(f"{key}: {value}\r\n" for key, value in headers.items() if value)
        answer = self.exchange(f"{method} {path} HTTP/1.1\r\n{lines}\r\n".encode())
        return int(answer.split()[1]) if answer else None, answer

    def assert_dropped(self, client, code):
        while (frame := client.socket.recv_frame()).opcode != websocket.ABNF.OPCODE_CLOSE:
            pass
        self.assertEqual(struct.unpack_from(">H", frame.data)[0], code)

    def test_it_listens_on_loopback_alone(self):
        folder = f"/proc/{self.process.pid}/fd"
        own = {os.readlink(f"{folder}/{name}") for name in os.listdir(folder)}
        rows = [line.split() for table in pathlib.Path("/proc/net").glob("[tu][cd]p*")
                for line in table.read_text().splitlines()]
        listening = [row[1] for row in rows if f"socket:[{row[9]}]" in own and row[3] != "01"]
        self.assertEqual(listening, [f"0100007F:{self.port:04X}"])

    def test_it_wants_its_token_and_its_own_host_and_origin(self):
        status, answer = self.get(self.root)
        self.assertEqual(status, 200)
        self.assertIn(b"default-src 'self'", answer)
        self.assertEqual(self.get(self.root + "main.js", Host="localhost:9")[0], 200)
        wrong = self.root[:-2] + ("0/" if self.root[-2] != "0" else "1/")
        for path in ("/", "/main.js", wrong, self.root[:-2] + "/", self.root.upper() + "x" * 300):
            self.assertEqual(self.get(path)[0], 403, path)
        for host in ("example.com", f"127.0.0.1.example.com:{self.port}", "localhost:1@x", None):
            self.assertEqual(self.get(self.root, Host=host)[0], 403, host)
        for origin in ("http://example.com", "null", "http://127.0.0.1:1", "x" * 400):
            self.assertEqual(self.get(self.root, Origin=origin)[0], 403, origin)
        self.assertEqual(self.get(self.root, "POST")[0], 405)
        for options in ({"origin": "http://example.com"}, {"host": "example.com"}):
            with self.assertRaisesRegex(websocket.WebSocketBadStatusException, "403"):
                self.connect(**options)
        self.address = self.address.replace(self.root, wrong)
        with self.assertRaisesRegex(websocket.WebSocketBadStatusException, "403"):
            self.connect()
        first = self.root
        self.assertNotIn(first, self.view("beam.yaml"))

    def test_it_serves_no_file_but_its_own(self):
        secret = self.write("secret.txt", "not for the page")
        for path in (secret, "beam.yaml", "../" + secret, "%2e%2e/" + secret, "..%2f" + secret,
                     str(self.folder / secret), "../../../../" + str(self.folder / secret),
                     "main.js%00" + secret, "socket"):
            status, answer = self.get(self.root + path)
            self.assertNotEqual(status, 200, path)
            self.assertNotIn(b"not for the page", answer)

    def test_it_refuses_senseless_orders_and_goes_on(self):
        orders = ["", "{", "[]", "7", '{"type": 7}', '{"type": "dance"}', "[" * 2000,
                  '{"type": "pause", "paused": 1e999}', '{"type": "release", "slot": -1}',
                  '{"type": "free", "body": "beam", "pin": "none"}',
                  '{"type": "next", "camera": {"width": 1000000000}}',
                  '{"type": "set", "path": "bodies.beam.geometry.scale", "value": 2}',
                  '{"type": "set", "path": "bodies.beam.material.young", "value": "1e6"}',
                  '{"type": "set", "path": "bodies.beam.material.young", "value": -1}']
        orders += [json.dumps({"type": "hold", **HOLD, **change}) for change in (
            {"body": 1}, {"body": -1}, {"to": [0, 1e300, 0]}, {"point": [0, 0]}, {"hand": "left"})]
        for order in orders:
            self.client.socket.send(order)
            self.assertEqual(self.client.receive()["type"], "refusal", order)
        status = self.client.advance(1)["status"]
        self.assertEqual((status["failure"], status["holds"], status["knobs"][0]), ("", [], 4e6))

    def test_it_survives_orders_that_are_changed_at_random(self):
        chance = random.Random(9)
        sound = [{"type": "hold", **HOLD}, {"type": "release", "hand": 1}, {"type": "step"},
                 {"type": "set", "path": "bodies.beam.material.poisson", "value": 0.3}]
        for _ in range(300):
            text = list(json.dumps(chance.choice(sound)))
            for _ in range(chance.randint(0, 2)):
                text[chance.randrange(len(text))] = chance.choice('0123456789e-."[]{},:\0é')
            self.client.socket.send("".join(text))
            self.client.send("hello")
            while self.client.receive()["type"] != "welcome":
                pass
        self.client.send("reset")
        self.assertEqual(self.client.frame()["time"], 0)

    def test_a_reset_forgets_the_steps_that_were_asked_for(self):
        for order in ["step"] * 50 + ["reset"]:
            self.client.send(order)
        self.assertEqual([self.client.frame()["time"] for _ in range(2)], [0, 0])

    def test_it_drops_clients_that_break_the_protocol(self):
        for frame, code in (
                (websocket.ABNF.create_frame("x" * 3000, 1).format(), 1009),
                (b"\x81\xff" + struct.pack(">Q", 1 << 30) + bytes(4) + b"x" * 9000, 1009),
                (b"".join(websocket.ABNF.create_frame("x" * 900, k == 0, 0).format()
                          for k in range(3)), 1009),
                (websocket.ABNF.create_frame(b"abc", 2).format(), 1003),
                (websocket.ABNF.create_frame(b"\xff\xfe", 1).format(), 1007)):
            client = self.connect()
            client.socket.sock.sendall(frame)
            self.assert_dropped(client, code)
        chance = random.Random(9)
        for size in (1, 20, 5000):
            self.connect().socket.sock.sendall(chance.randbytes(size))
            with socket.create_connection(("127.0.0.1", self.port)) as link:
                link.sendall(chance.randbytes(size))
        self.assertNotEqual(self.get(self.root, Cookie="x" * 100000)[0], 200)
        self.assertEqual(self.client.advance(1)["time"], 0.05)

    def test_a_client_that_vanishes_lets_go_but_leaves_its_pins(self):
        other = self.connect()
        other.send("hold", **HOLD)
        other.send("hold", **{**HOLD, "hand": 2, "pinned": True})
        self.assertEqual(len(other.frame()["status"]["holds"]), 2)
        other.send("next", now=True, tinted=True)
        other.socket.sock.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
        other.socket.shutdown()
        until(lambda: [h["pinned"] for h in self.client.frame()["status"]["holds"]] == [True])
        # Its seat is free again, however many have come and gone.
        for _ in range(40):
            client = self.connect()
            client.send("hello")
            self.assertEqual(client.receive()["title"], "beam.yaml")
            client.socket.close()

    def test_a_port_that_is_taken_is_named(self):
        self.assertIn(f"127.0.0.1:{self.port}",
                      self.supple("view", "beam.yaml", "--port", str(self.port), status=2).stderr)
