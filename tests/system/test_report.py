import csv
import hashlib
import os
import re
import shutil
import subprocess
from pathlib import Path

from support import DATA, LUTRA, ROOT, Case, needs_data, offline, shell_blocks


@offline
class Report(Case):
    @needs_data
    def test_the_worked_example_runs_as_it_is_written(self):
        export = Path(shutil.copy(DATA / "telemetry/exports/VUE_Export_ssu1.csv", self.folder))
        surveyed = (DATA / "telemetry/ssu1/receivers.csv").read_text().splitlines()
        (self.folder / "receivers.csv").write_text("".join(",".join(row.split(",")[:5]) + "\n" for row in surveyed))
        script = "".join(shell_blocks(ROOT / "docs/biologist/report.md"))
        result = subprocess.run(["bash", "-e", "-c", script], cwd=self.folder, capture_output=True, text=True,
                                env=os.environ | {"PATH": f"{Path(LUTRA).parent}:{os.environ['PATH']}"})
        self.assertEqual(result.returncode, 0, result.stderr[-1000:])

        report = (self.folder / "ssu1.html").read_text()
        figures = dict(re.findall(r"<dt>(.*?)</dt><dd>(.*?)</dd>", report))
        tracks = list(csv.DictReader((self.folder / "tracks.csv").read_text().splitlines()))
        self.assertEqual(figures["Fixes"], f"{len(tracks):,}")
        self.assertEqual(figures["Detections"], f"{len(export.read_text().splitlines()) - 1:,}")
        self.assertGreaterEqual(sum(row["name"] == "Test tag" for row in tracks), 100)
        self.assertIn(hashlib.sha256(export.read_bytes()).hexdigest(), report)
        self.assertIn("The tracks keep <b>the clock of VR2W-", report)
        self.assertGreaterEqual(report.count("Clock residuals of"), 15)

    def test_a_report_that_cannot_be_made_is_refused_before_the_work(self):
        arrivals = self.folder / "arrivals.html"
        text = "receiver,toa_s,x,y\nA,1,0,0\nB,1,100,0\nC,1,0,100\n"
        arrivals.write_text(text)
        for flags, why in [(["--report", "r.pdf"], ".html"),
                           (["--report", arrivals.name], "is an input"),
                           (["--report", "r.txt", "-o", "r.txt"], "the same file"),
                           (["--chart", "fjord"], "--report"),
                           (["--report", "r.html", "--chart", "missing.chart"], "missing.chart"),
                           (["--report", "r.html", "--chart", "fjord"], "lat,lon")]:
            with self.subTest(flags):
                result = subprocess.run([LUTRA, "track", arrivals.name, "--sound-speed", "1480", *flags],
                                        cwd=self.folder, capture_output=True, text=True)
                self.assertEqual((result.returncode, result.stdout), (2, ""))
                self.assertIn(why, result.stderr)
        self.assertEqual(arrivals.read_text(), text)
        self.assertFalse((self.folder / "r.html").exists())
