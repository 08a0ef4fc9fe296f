import resource
import subprocess

from support import LUTRA, Case, offline

BOAT = "[Scenario]\nDuration = 1\n[Vessel ntnu-otter-01]\n"
HEADER = "receiver,toa_s,note\n"


@offline
class Limits(Case):
    def capped(self, *words, memory_mb=400):
        def cap():
            resource.setrlimit(resource.RLIMIT_AS, (memory_mb << 20, memory_mb << 20))
        return subprocess.run([LUTRA, *map(str, words)], cwd=self.folder, capture_output=True, text=True,
                              preexec_fn=cap)

    def refusal(self, *words, memory_mb=400):
        result = self.capped(*words, memory_mb=memory_mb)
        self.assertEqual(result.returncode, 2, result.stderr[-500:])
        return result.stderr

    def track_refusal(self, *flags):
        self.write("r.csv", "receiver,x,y\nA,0,0\n")
        return self.refusal("track", "a.csv", "--receivers", "r.csv", "--sound-speed", 1480, *flags)

    def test_a_table_past_a_limit_is_refused_before_it_fills_the_memory(self):
        with self.write("a.csv", HEADER).open("a") as file:
            file.truncate((1 << 30) + 1)
        self.assertIn("a.csv: it is larger than the limit", self.track_refusal())
        self.write("a.csv", HEADER + "," * 30_000_000)
        self.assertIn("a.csv:2: the line is over the limit", self.track_refusal())
        self.write("a.csv", HEADER + "A,1\n" * 20_000_001)
        self.assertIn("a.csv:20000002: there are over 20000000 arrivals", self.track_refusal("--tags", 1))

    def test_a_lack_of_memory_is_named(self):
        self.write("a.csv", HEADER + "A,1\n" * 6_000_000)
        self.assertRegex(self.track_refusal(),
                         "a.csv:438862: there are over 438860 arrivals.*not enough memory.*--tags")
        self.assertIn("not enough memory", self.track_refusal("--tags", 1))

    def test_as_many_arrivals_as_the_memory_allows_are_tracked(self):
        self.write("r.csv", "receiver,lat,lon\nA,63,10\nB,63,10.004\nC,63.002,10.002\n")
        self.write("a.csv", HEADER + "".join(f"{name},{10 * ping}.5\n" for ping in range(146286) for name in "ABC"))
        result = self.capped("track", "a.csv", "--receivers", "r.csv", "--sound-speed", 1480, "-o", "fish.geojson")
        self.assertIn("146286 fixes from 438858 arrivals", result.stderr)

    def test_a_line_end_in_a_note_makes_no_arrival(self):
        self.write("r.csv", "receiver,x,y\nA,0,0\nB,9,9\n")
        self.write("a.csv", HEADER + 'A,1.5,"first heard at\nB,1.4,"\nB,2.5\n')
        result = self.lutra("track", "a.csv", "--receivers", "r.csv", "--sound-speed", 1480)
        self.assertIn("from 2 arrivals", result.stderr)

    def test_a_scenario_past_a_limit_is_refused(self):
        vessels = [f"[Vessel v{i}]\nConfiguration = ntnu-otter-01\n" for i in range(2000)]
        keys = "".join(f"k{i} = 1\n" for i in range(1001))
        for text, cause in (("".join(vessels), "at most 2000 vessels"),
                            ("".join(vessels[:1000]) + "[Set boats Mine]\n" + keys, "at most 1000000 keys"),
                            ("".join(f"[Fish S64K-{i}]\n" for i in range(2001)), "at most 2000 fish"),
                            ("[Set all Profiles]\n" + keys, "at most 1000 profiles")):
            self.assertIn(cause, self.refusal("sim", self.write("s.ini", BOAT + text), memory_mb=2000))

    def test_decimal_commas_in_the_weather_are_refused(self):
        for text in ("[World]\nCurrent = 0,1; 0,3", "[World]\nWaves = 0,5; 90  # east", "[World]\nWaves = 0,5",
                     "[World]\nTide = 0, 0,75", "[Events]\nebb = 1 all current 0,1;0,3",
                     "[Set all Sensors.TBR700RT]\nFrequencies = 67;69"):
            error = self.lutra("sim", self.write("s.ini", BOAT + text), code=2).stderr
            self.assertRegex(error, "s.ini:5: .*write decimals with a point")
        self.lutra("sim", self.write("s.ini", BOAT + "[World]\nCurrent = 0,1 ; 0,3\nTide = 0.1,0, 600\nWaves = 1,90"))
