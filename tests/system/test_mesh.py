import json
import sys

from support import LUTRA, ROOT, Case, needs_namespace, offline

sys.path.append(str(ROOT / "programs" / "link-lab"))
import mesh_lab  # noqa: E402

HEAL = (ROOT / "etc/scenarios/mesh-heal.ini").read_text()
LINE = ("[Scenario]\nDuration = 150\n[Mesh]\nLoss = 10\n[Vessel lutra-shore]\n"
        "[Nodes node]\nGrid = 1, 5, 100\nGateways = 1, 5\n")


@offline
class Figures(Case):
    def figures(self, text, *flags):
        self.write("s.ini", text.split("[Expectations]")[0])
        self.lutra("sim", "s.ini", "--out", "o", *flags)
        return json.loads((self.folder / "o/report.json").read_text())["figures"]

    def test_they_can_fail(self):
        deaf = self.figures(LINE + "[Set node-3 Transports.Mesh]\nChannel = 3\n")
        self.assertGreater(deaf["formed_s"], 100)
        self.assertLess(deaf["delivered_share"], 0.85)
        idle = self.figures(HEAL, "--set", "[Autonomy.MeshHealer] Allowed = false")
        self.assertEqual((idle["movers"], idle["reconnected_share"]), (0, 0))
        self.assertGreater(idle["detections_not_ashore"], 200)

    def test_a_radio_on_other_pins_is_simulated_the_same(self):
        text = LINE.replace("150", "30")
        wired = self.figures(text + "[Set node-3 Transports.Mesh]\nSPI Device = /dev/spidev0.0\nCE Pin = 25\n")
        self.assertLess(wired["formed_s"], 10)

    def test_a_gateway_without_its_uplink_becomes_a_router(self):
        figures = self.figures(LINE + "[Events]\ncut = 60 node-1 radio off\n")
        self.assertLess(figures["rerouted_s"], 10)
        self.assertGreater(figures["delivered_share"], 0.95)

    def test_flooding_delivers_at_a_greater_cost(self):
        # Flooding fills this mesh, so any other traffic would decide the figure.
        text = (ROOT / "etc/scenarios/mesh-17.ini").read_text() + "\n"
        routed, flooded = (self.figures(text, "--set", f"[Transports.Mesh] Routing = {name}",
                                        "--set", "[Monitors.Agreement] Enabled = Never")
                           for name in ("Distance Vector", "Flooding"))
        self.assertGreater(flooded["delivered_share"], 0.3)
        self.assertGreater(flooded["air_bytes_per_s"], routed["air_bytes_per_s"])

    def test_the_next_boat_goes_when_the_mover_dies(self):
        figures = self.figures(HEAL.replace("[Events]", "[Events]\nlost = 220 ntnu-otter-03 power off"))
        self.assertEqual((figures["reconnected_share"], figures["groundings"]), (1, 0))
        self.assertGreater(figures["ntnu-otter-02.sailed_m"], 400)
        self.assertLess(figures["ntnu-otter-01.sailed_m"], 40)


@needs_namespace
class EightProcesses(Case):
    def test_an_order_reaches_the_farthest_node_before_and_after_a_cut(self):
        with mesh_lab.ring() as ring:
            mesh = mesh_lab.Mesh(ring, LUTRA)
            nodes = mesh_lab.wait_for(mesh.status)
            self.assertEqual(set(nodes), set(mesh_lab.IDS))
            self.assertEqual(nodes[0x2810]["hops"], 4)
            self.assertIn("relay-1", mesh.ashore(LUTRA, "mesh", "status").stdout)
            self.assertEqual(mesh.request("GET", "/ready"), (200, {"ready": True}))
            mesh_lab.wait_for(lambda: mesh.order()[0] == 200)
            ring.cut_beyond(mesh.first_hop())
            self.assertEqual(mesh.order(), (200, {"id": 0x2810, "received": True, "accepted": True}))
            status, answer = mesh.request("POST", "/DroneMovement/ntnu-otter-01/10/10/0")
            self.assertEqual((status, answer["received"], answer["accepted"]), (422, True, False))
