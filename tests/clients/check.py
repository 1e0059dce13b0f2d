"""Other programs read what `tdie` writes, and find the values of the Mie series.

    python3 tests/clients/check.py target/release/tdie

Needs the packages in requirements.txt, and Chromium on the PATH.
"""
import html
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import tomllib
import unittest
import xml.etree.ElementTree as xml
from pathlib import Path

import jsonschema
import meshio
import numpy as np
import pyfar
import pyrato
import vtk
from scipy.io import wavfile
from scipy.special import eval_legendre, spherical_jn, spherical_yn
from vtk.util.numpy_support import vtk_to_numpy

TDIE = str(Path(sys.argv.pop(1)).resolve())
RADIUS, SPEED, DELAY, WIDTH = 0.1, 340.0, 1.4e-3, 1.4e-4
PROBES = [[0.0, 0.06, 0.08], [0.13, 0.01, -0.08]]
SCENE = f"""
# <script>document.title = 'injected'</script>
medium = {{ sound_speed = {SPEED} }}
obstacle = [{{ shape = "sphere", radius = {RADIUS}, boundary = "hard" }}]
source = [{{ kind = "plane", direction = [0, 0, -1], signal = {{ kind = "gaussian", delay = {DELAY}, width = {WIDTH} }} }}]
time = {{ end = 7e-3 }}
solver = {{ order = 6, spacing = 0.0081 }}

[output]
probes = {PROBES}
sample_step = 1e-4
frame_step = 2e-4
wall = true
wav = {{ rate = 44100 }}
far_field_circle = {{ axis = [0, 1, 0], points = 24 }}
slice = [{{ corner = [-0.2, 0, -0.15], sides = [[0.4, 0, 0], [0, 0, 0.3]], points = [21, 16] }}]
box = [{{ corner = [0.01, 0.02, 0.03], size = [0.2, 0.1, 0.15], points = [5, 3, 4] }}]
"""
BAND = f"""
medium = {{ sound_speed = {SPEED}, units = "si" }}
obstacle = {{ shape = "sphere", radius = {RADIUS}, boundary = "hard" }}
source = {{ kind = "plane", direction = [0, 0, -1] }}
solver = {{ tolerance = 1e-3 }}

[output]
frequencies = {{ from = 125, to = 1000, points = 13 }}
field_frequencies = [300, 900]
probe_file = "ring.csv"
wall = true
slice = {{ corner = [-0.2, 0, -0.15], sides = [[0.4, 0, 0], [0, 0, 0.3]], points = [11, 8] }}
"""
ROOM = """
medium = "air"
obstacle = { shape = "sphere", radius = 1.3, enclosure = true, boundary = "impedance", admittance = 0.02 }
source = { kind = "point", position = [0.5, 0.2, 0.6] }
solver = { order = 3, spacing = 0.3 }
output = { frequencies = [40, 180], probes = [[-0.6, 0.5, 0.3], [0.2, -0.1, 0.9]], wav = { rate = 8000, peak = 0.9 } }
"""
RING = [[0.2 * np.sin(angle), 0.0, 0.2 * np.cos(angle)] for angle in np.arange(24) * np.pi / 12]
FRAME, FRAME_TIME = 6, 1.2e-3


def hankel(n, x, slope=False):
    return spherical_jn(n, x, slope) + 1j * spherical_yn(n, x, slope)


def response(points, frequencies):
    """The total field over the incident wave's at the origin, with the time factor exp(-iωt)."""
    points, k = np.atleast_2d(points), 2 * np.pi * np.maximum(frequencies, 1e-3)[:, None] / SPEED
    r = np.linalg.norm(points, axis=1)
    total = np.exp(-1j * k * points[:, 2])
    for n in range(25):
        reflected = spherical_jn(n, k * RADIUS, True) / hankel(n, k * RADIUS, True) * hankel(n, k * r)
        total = total - 1j**n * (2 * n + 1) * reflected * eval_legendre(n, -points[:, 2] / r)
    return total


def pressure(points, times):
    nodes, weights = np.polynomial.legendre.leggauss(300)
    omega, weights = (nodes + 1) * 3.5 / WIDTH, weights * 3.5 / WIDTH
    spectrum = weights * WIDTH * np.sqrt(2 / np.pi) * np.exp(-0.5 * (omega * WIDTH) ** 2)
    phases = np.exp(1j * np.outer(DELAY - np.atleast_1d(times), omega))
    return ((phases * spectrum) @ response(points, omega / (2 * np.pi))).real


def tdie(*arguments):
    return subprocess.run([TDIE, *map(str, arguments)], check=True, capture_output=True, text=True)


def title_after(page, script):
    """The title of a report once Chromium has run `script` on it."""
    trial = page.with_name("trial.html")
    trial.write_text(f"{page.read_text()}<script>{script}</script>")
    flags = ["--headless", "--disable-gpu", "--disable-background-networking", "--disable-component-update",
             "--no-first-run", f"--user-data-dir={page.with_name('profile')}", "--virtual-time-budget=2000", "--dump-dom"]
    flags += ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    browser = shutil.which("chromium") or shutil.which("chromium-browser") or "google-chrome"
    dom = subprocess.run([browser, *flags, trial.as_uri()], capture_output=True, text=True, timeout=120, check=True).stdout
    return html.unescape(re.search("<title>(.*?)</title>", dom, re.DOTALL)[1])


class Band(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        folder = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        rows = "".join(f"</select><b>{k},{x},{y},{z}\n" for k, (x, y, z) in enumerate(RING))
        (folder / "ring.csv").write_text("name,x,y,z\n" + rows)
        (folder / "band.toml").write_text(BAND)
        cls.out = folder / "out"
        tdie("run", folder / "band.toml", "--out", cls.out)

    def test_slices_and_walls_hold_the_complex_pressure(self):
        for series, field in [("slice_0", "total"), ("wall", "pressure")]:
            names = ("points", "frequencies", f"{field}_spectrum")
            points, frequencies, values = (np.load(self.out / series / f"{name}.npy") for name in names)
            outside = ~np.isnan(values[0])
            exact = response(points[outside], frequencies).conj()
            self.assertLess(np.abs(values[:, outside] - exact).max(), 3e-3)
            entry = xml.parse(self.out / series / "spectrum.pvd").findall(".//DataSet")[1]
            self.assertEqual(float(entry.get("timestep")), 900)
            data = meshio.read(self.out / series / entry.get("file")).point_data
            np.testing.assert_array_equal(data[f"{field}_imaginary"], values[1].imag.ravel())

    def test_any_probe_can_be_picked_and_read_in_a_browser(self):
        found = json.loads(title_after(self.out / "report.html", """
            const menu = document.querySelector("select"), [level, , , map] = document.querySelectorAll("figure");
            document.querySelectorAll(".chips button").forEach(chip => chip.click());
            menu.value = [...menu.options].find(option => option.text.startsWith("</select><b>17 ")).value;
            menu.dispatchEvent(new Event("change"));
            const read = figure => {
              const svg = figure.querySelector("svg"), box = svg.getBoundingClientRect();
              svg.dispatchEvent(new PointerEvent("pointermove", { clientX: box.right, clientY: box.bottom }));
              return [...figure.querySelectorAll("figcaption div")].map(line => line.textContent);
            };
            document.title = JSON.stringify({
              level: read(level), map: read(map), banner: element("verdict").className,
              paths: [".curve", ".error"].map(kind => level.querySelectorAll(kind).length),
              labels: [...document.querySelectorAll("svg text")].map(text => text.textContent),
            });
        """))
        self.assertEqual((found["banner"], found["paths"], found["level"][0]), ("checked", [1, 1], "1000 Hz"))

        # A level counts from 20 µPa, and the map's from the axis, which is the way that the wave travels.
        levels = 20 * np.log10(np.abs(response(RING, np.array([1000.0]))).ravel() / 2e-5)
        level = re.fullmatch(r"</select><b>17: (\S+) ± \S+ dB", found["level"][1])[1]
        self.assertAlmostEqual(float(level), levels[17], delta=0.02)

        angle, level = re.fullmatch(r"(\S+)°: (\S+) dB", found["map"][1].replace("−", "-")).groups()
        axis = next(int(own[1]) for label in found["labels"] if (own := re.fullmatch(r"angle from .*?(\d+) \(°\)", label)))
        self.assertEqual((float(angle), axis), (-180, np.argmin(np.array(RING)[:, 2])))
        self.assertAlmostEqual(float(level), levels[(axis + len(RING) // 2) % len(RING)] - levels[axis], delta=0.02)
        self.assertLessEqual({"frequency (Hz)", "time (ms)", "pressure (Pa)", "125 Hz", "500 Hz"}, set(found["labels"]))


class Room(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        folder = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        (folder / "room.toml").write_text(ROOM)
        cls.out = folder / "out"
        tdie("run", folder / "room.toml", "--out", cls.out)
        cls.rows = np.genfromtxt(cls.out / "decay.csv", delimiter=",", names=True)

    def impulse_response(self, row):
        rate, samples = wavfile.read(self.out / f"impulse_{row['probe']:.0f}.wav")
        return pyfar.Signal(samples.astype(float), rate)

    def decay_curve(self, signal, row):
        """The energy to come in the row's octave."""
        edges = row["frequency"] * np.sqrt([0.5, 2])
        return pyrato.edc.schroeder_integration(pyfar.dsp.filter.butterworth(signal, 3, edges, "bandpass"))

    def test_pyrato_finds_the_same_decay_times(self):
        # An octave without EDT begins with the ringing of filters, and the WAV file has one more: its high-pass.
        rows = self.rows[~np.isnan(self.rows["edt"])]
        self.assertGreaterEqual(len(rows), 3)
        for column in ["edt", "t20", "t30"]:
            for row in rows:
                curve = self.decay_curve(self.impulse_response(row), row)
                found = pyrato.parameters.reverberation_time_linear_regression(curve / curve.time.max(), column.upper())
                self.assertAlmostEqual(row[column] / found.item(), 1, delta=0.02)

    def test_pyrato_finds_the_same_clarity(self):
        self.assertTrue(np.isnan(self.rows["c80"][np.isnan(self.rows["edt"])]).all())
        rows = self.rows[~np.isnan(self.rows["c80"])]
        self.assertGreaterEqual(len(rows), 2)
        for row in rows:
            signal = self.impulse_response(row)
            onset = np.argmax(np.abs(signal.time) > 0.1 * np.abs(signal.time).max())

            # ISO 3382-1 prefers to cut the response before it is filtered. These octaves are strong, so little leaks into them.
            is_early = np.arange(signal.n_samples) < onset + 0.08 * signal.sampling_rate
            parts = [pyfar.Signal(signal.time * part, signal.sampling_rate) for part in (is_early, ~is_early)]
            early, late = (self.decay_curve(part, row).time.max() for part in parts)
            self.assertAlmostEqual(row["c80"], 10 * np.log10(early / late), delta=0.3)

            # Cutting after the filter and its delay must agree to the 1 dB that can be heard.
            curve = self.decay_curve(signal, row)
            filter_delay = 2 * np.sqrt(2) / (np.pi * row["frequency"])
            limit = 80 + 1000 * (signal.times[onset] + filter_delay)
            self.assertAlmostEqual(row["c80"], pyrato.parameters.clarity(curve, limit).item(), delta=1)

    def test_the_impulse_response_ends_soon_after_the_sound(self):
        signal = self.impulse_response(self.rows[0])
        self.assertLess(signal.signal_length, 2 * np.nanmax(self.rows["t30"]))
        self.assertGreater(signal.signal_length, np.nanmin(self.rows["t30"]))


class Clients(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.folder = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        scene, cls.out = cls.folder / "a<b>&c.toml", cls.folder / "out"
        scene.write_text(SCENE)
        cls.said = tdie("run", scene, "--out", cls.out).stderr

    def assert_close(self, found, exact, allowed=3e-4):
        self.assertLess(np.abs(found - exact).max(), allowed)

    def frame(self, series):
        """The frame at FRAME_TIME, found as ParaView finds it, by meshio and by VTK."""
        entry = xml.parse(self.out / series / "series.pvd").findall(".//DataSet")[FRAME]
        self.assertAlmostEqual(float(entry.get("timestep")), FRAME_TIME, 12)
        path = self.out / series / entry.get("file")
        reader = vtk.vtkXMLUnstructuredGridReader()
        reader.SetFileName(str(path))
        reader.Update()
        return meshio.read(path), reader.GetOutput()

    def test_slices_and_boxes(self):
        for series, shape, cell in [("slice_0", (16, 21), "quad"), ("box_0", (4, 3, 5), "hexahedron")]:
            points, total = (np.load(self.out / series / f"{name}.npy") for name in ("points", "total"))
            self.assertEqual((points.shape, total.shape), (shape + (3,), (36,) + shape))
            radii = np.linalg.norm(points, axis=-1)
            np.testing.assert_array_equal(np.isnan(total[FRAME]), radii < RADIUS * (1 - 1e-9))
            outside = ~np.isnan(total[FRAME])
            self.assert_close(total[FRAME][outside], pressure(points[outside], FRAME_TIME))
            mesh, grid = self.frame(series)
            np.testing.assert_array_equal(mesh.points, points.reshape(-1, 3))
            np.testing.assert_array_equal(mesh.point_data["total"], total[FRAME].ravel())
            np.testing.assert_array_equal(vtk_to_numpy(grid.GetPointData().GetArray("total")), total[FRAME].ravel())
            self.assertTrue(outside.ravel()[mesh.cells_dict[cell]].all())
            sizes = vtk.vtkCellSizeFilter()
            sizes.SetInputData(grid)
            sizes.Update()
            name, size = ("Area", 0.02**2) if cell == "quad" else ("Volume", 0.05**3)
            self.assert_close(vtk_to_numpy(sizes.GetOutput().GetCellData().GetArray(name)), size, 1e-12)

    def test_the_wall_is_round_and_has_its_pressure(self):
        mesh, grid = self.frame("wall")
        self.assertEqual(grid.GetNumberOfCells(), len(mesh.cells_dict["triangle"]))
        corners = mesh.points[np.load(self.out / "wall/triangles.npy")]
        self.assert_close(np.linalg.det(corners).sum() / 6 / (4 / 3 * np.pi * RADIUS**3), 1, 1e-2)
        self.assert_close(mesh.point_data["pressure"][::17], pressure(mesh.points[::17], FRAME_TIME))
        np.testing.assert_array_equal(np.load(self.out / "wall/pressure.npy")[FRAME], mesh.point_data["pressure"])

    def test_wav(self):
        rate, samples = wavfile.read(self.out / "probe_1.wav")
        self.assertEqual(rate, 44100)
        self.assertGreater(len(samples), 300)
        self.assert_close(samples, pressure(PROBES[1], np.arange(len(samples)) / rate)[:, 0])

    def test_the_transfer_function_is_within_a_hundredth_of_a_decibel(self):
        table = np.genfromtxt(self.out / "transfer.csv", delimiter=",", names=True)
        self.assertGreater(table["frequency"][-1] - table["frequency"][0], 2000)
        for probe, exact in enumerate(response(PROBES, table["frequency"]).T):
            error = np.abs(table[f"decibels_{probe}"] - 20 * np.log10(np.abs(exact))).max()
            print(f"probe {probe}: {error:.4f} dB up to {table['frequency'][-1]:.0f} Hz", file=sys.stderr)
            self.assertLess(error, 0.01)
            self.assert_close(table[f"phase_{probe}"], -np.unwrap(np.angle(exact)), 2e-3)

    def test_the_report_draws_and_plays_in_a_browser(self):
        self.assertIn("report.html", self.said.splitlines()[-1])
        xml.parse(self.out / "polar.svg")
        page = (self.out / "report.html").read_text()
        self.assertIsNone(re.search(r"""(src|href)=["']?(?!["']?data:)""", page))
        title = title_after(self.out / "report.html", """
            const picture = id => element(id).toDataURL();
            const show = frame => { slider.value = frame; slider.dispatchEvent(new Event("input")); return ["body", "slice"].map(picture); };
            const [early, late] = [show(0), show(6)];
            element("play").click();
            setTimeout(() => {
              element("play").click();
              document.title = [document.title, early.every((image, k) => image !== late[k]), slider.value > 6, element("verdict").className];
            }, 500);
        """)
        self.assertEqual(title, "tdie: a<b>&c.toml,true,true,unchecked")

    def test_a_slice_inside_a_body_can_be_read(self):
        scene, out = self.folder / "inside.toml", self.folder / "inside"
        small = SCENE.replace("order = 6, spacing = 0.0081", "order = 3, spacing = 0.03").split("[output]")[0]
        scene.write_text(small + "output.slice = { corner = [0, 0, 0], sides = [[0.01, 0, 0], [0, 0.01, 0]], points = [3, 3] }")
        self.assertIn("wholly inside", tdie("run", scene, "--out", out).stderr)
        self.assertTrue(np.isnan(meshio.read(out / "slice_0/frame_00003.vtu").point_data["total"]).all())

    def test_the_schema_agrees_with_the_program(self):
        validator = jsonschema.Draft7Validator(json.loads(tdie("schema").stdout))
        root = Path(__file__).resolve().parents[2]
        for path in [*root.glob("crates/tdie-cli/scenes/*.toml"), *root.glob("tests/released/s*/**/*.toml")]:
            validator.validate(tomllib.loads(path.read_text()))
        validator.validate(tomllib.loads(SCENE))
        validator.validate(tomllib.loads(BAND))
        scene = self.folder / "wrong.toml"
        for right, wrong in [
            ("radius", "raduis"),
            (f"radius = {RADIUS}", "radius = -1"),
            ("order = 6", "order = 9"),
            ("order = 6", "spline_degree = 3"),
            ("order = 6", "tolerance = 1"),
            ("medium", "version = 2\nmedium"),
            ('"hard"', '"impedance"'),
            ('"hard"', '"hard", admittance = 1'),
            ('"hard"', '"impedance", admittance = -1'),
            ('"hard"', '"soft", part = { name = "top", admittance = 1 }'),
            ("end = 7e-3", "end = 0"),
            ("[21, 16]", "[21, 1]"),
            ("wall = true", "frequencies = { from = 1, to = 2 }"),
            ("wall = true", "frequencies = [-1]"),
            ("rate = 44100", "rate = 0"),
            ("wall = true", "probe_scale = 2"),
        ]:
            scene.write_text(SCENE.replace(right, wrong))
            self.assertFalse(validator.is_valid(tomllib.loads(scene.read_text())), wrong)
            checked = subprocess.run([TDIE, "check", scene], capture_output=True, check=False)
            self.assertEqual(checked.returncode, 2, wrong)


if __name__ == "__main__":
    unittest.main()
