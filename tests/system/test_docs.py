import os
import re
import shlex
import subprocess
from pathlib import Path

from support import LUTRA, ROOT, Case, offline, shell_blocks

PAGES = [*sorted(ROOT.glob("*.md")), *sorted((ROOT / "docs").rglob("*.md"))]


def anchors(page):
    prose = re.sub(r"```.*?```", "", page.read_text(), flags=re.DOTALL)
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-")
            for title in re.findall(r"^#+ (.*)", prose, re.MULTILINE)}


def links(page):
    return re.findall(r"\]\((?!http)([^)# ]*)#?([^) ]*)\)", page.read_text())


@offline
class Docs(Case):
    def test_the_first_simulation_runs_as_it_is_written(self):
        script = "".join(shell_blocks(ROOT / "docs/operator/first-simulation.md"))
        result = subprocess.run(["bash", "-e", "-c", script], cwd=self.folder, capture_output=True, text=True,
                                env=os.environ | {"PATH": f"{Path(LUTRA).parent}:{os.environ['PATH']}"})
        self.assertEqual(result.returncode, 0, result.stdout[-1000:] + result.stderr[-1000:])
        for name in ("fish.geojson", "heard.csv", "tables/FuelLevel.csv", "mine/tracks.svg", "seeds/seeds.csv"):
            self.assertGreater((self.folder / name).stat().st_size, 100)

    def test_every_other_command_has_its_flags_and_every_configuration_is_good(self):
        lines = [line for page in PAGES for block in shell_blocks(page)
                 for line in block.replace("\\\n", "").splitlines()]
        commands = [shlex.split(line.split(" | ")[0], comments=True)[1:]
                    for line in lines if re.match(r" *(build/)?lutra ", line)]
        self.assertGreater(len(commands), 40)
        for words in commands:
            with self.subTest(shlex.join(words)):
                path = []
                while "Subcommands:" in (text := self.lutra(*path, "--help").stdout) and words[len(path)][0] != "-":
                    path.append(words[len(path)])
                    self.assertRegex(text, rf"\n  {path[-1]} ")
                for flag in re.findall(r"(?:^| )\[?(--?[a-zA-Z][\w-]*)", " ".join(w for w in words if " " not in w)):
                    self.assertRegex(text, rf"[ ,]{flag}\b")
                if not path and "-p" in words:
                    self.assertIn(" 0 errors", subprocess.run([LUTRA, "check", *words], cwd=self.folder, text=True,
                                                              capture_output=True).stdout)

    def test_every_link_leads_somewhere(self):
        for page in PAGES:
            for name, anchor in links(page):
                with self.subTest(page=page.name, link=f"{name}#{anchor}"):
                    target = page.parent / name if name else page
                    self.assertTrue(target.exists())
                    self.assertTrue(not anchor or anchor in anchors(target))

    def test_the_readme_leads_to_every_page(self):
        readme = ROOT / "README.md"
        self.assertEqual(set(PAGES) - {ROOT / name for name, _ in links(readme)}, {readme})

    def test_every_page_that_a_source_names_exists(self):
        sources = [ROOT / "dev", *(path for folder in ("src", "programs", "etc", "vehicles", "packaging")
                                   for path in (ROOT / folder).rglob("*") if path.is_file())]
        names = {name for path in sources for name in re.findall(rb"docs/[\w/-]+\.(?:md|png)", path.read_bytes())}
        self.assertGreater(len(names), 10)
        self.assertEqual([name for name in names if not (ROOT / name.decode()).exists()], [])
