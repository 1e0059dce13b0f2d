"""sofar, libmysofa and OpenAL Soft read what `tdie hrtf` writes, and find the series for a rigid sphere.

    python3 tests/clients/hrtf.py target/release/tdie

Needs the packages in requirements.txt, and libmysofa's `mysofa2json` and OpenAL Soft's `makemhr` on the PATH.
"""

import json
import struct
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import numpy as np
import sofar
from scipy.spatial import ConvexHull
from scipy.special import eval_legendre, spherical_jn, spherical_yn

TDIE = str(Path(sys.argv.pop(1)).resolve())
RADIUS, SPEED, HIGHEST, TOLERANCE = 0.0875, 343.0, 3000, 0.02


def write_ball(path, count=2500, deform=lambda points: points):
    """A sphere in millimetres, with no parts, whose points `deform` may move."""
    height, turn = 1 - (2 * np.arange(count) + 1) / count, np.pi * (3 - np.sqrt(5)) * np.arange(count)
    across = np.sqrt(1 - height**2)
    points = deform(1e3 * RADIUS * np.column_stack([across * np.cos(turn), across * np.sin(turn), height]))
    lines = [f"v {x} {y} {z}" for x, y, z in points] + [f"f {a} {b} {c}" for a, b, c in ConvexHull(points).simplices + 1]
    path.write_text("\n".join(lines))


def series(sofa, frequencies):
    """The pressure at each ear over that at the origin without the sphere, as [source, ear, frequency]."""
    azimuth, elevation = np.radians(sofa.SourcePosition[:, :2].T)
    sources = np.column_stack([np.cos(azimuth) * np.cos(elevation), np.sin(azimuth) * np.cos(elevation), np.sin(elevation)])
    ears = sofa.EarPosition
    cosines = sources @ (ears / np.linalg.norm(ears, axis=1, keepdims=True)).T
    ka = 2 * np.pi * frequencies * RADIUS / SPEED
    kr = (sofa.SourcePosition[:, 2] / RADIUS)[:, None, None] * ka

    def hankel(n, x, slope=False):
        return spherical_jn(n, x, slope) - 1j * spherical_yn(n, x, slope)

    terms = ((2 * n + 1) * eval_legendre(n, cosines)[..., None] * hankel(n, kr) / hankel(n, ka, True) for n in range(25))
    return -kr / ka**2 * np.exp(1j * kr) * sum(terms)


class Sphere(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        scratch = tempfile.TemporaryDirectory()
        cls.addClassCleanup(scratch.cleanup)
        mesh, cls.out = Path(scratch.name, "ball.obj"), Path(scratch.name, "out")
        write_ball(mesh)
        options = ["--max-frequency", str(HIGHEST), "--tolerance", str(TOLERANCE)]
        run = subprocess.run([TDIE, "hrtf", mesh, "--out", cls.out, *options], capture_output=True, text=True, check=False)
        assert run.returncode == 0 and "warning" not in run.stderr, run.stderr
        cls.said = run.stderr
        cls.hrir, cls.hrtf = (sofar.read_sofa(cls.out / name, verify=False) for name in ("hrir.sofa", "hrtf.sofa"))

    def assert_is_series(self, found, frequencies):
        exact = series(self.hrtf, frequencies)
        self.assertLess((np.abs(found - exact).max(axis=0) / np.abs(exact).max(axis=0)).max(), TOLERANCE)

    def test_sofar_verifies_both_files(self):
        for sofa in (self.hrir, self.hrtf):
            self.assertIsNone(sofa.verify(issue_handling="return", mode="write"))
        self.assertIn("millimetres", self.said)
        self.assertIn("y axis", self.said)

    def test_libmysofa_loads_and_checks_the_impulse_responses(self):
        loaded = subprocess.run(["mysofa2json", "-c", self.out / "hrir.sofa"], capture_output=True, check=True)
        values = np.reshape(json.loads(loaded.stdout)["Variables"]["Data.IR"]["Values"], self.hrir.Data_IR.shape)
        np.testing.assert_allclose(values, self.hrir.Data_IR, atol=1e-6)

    def test_the_transfer_functions_are_the_series(self):
        self.assertTrue(1400 < len(self.hrtf.SourcePosition) < 1600 and self.hrtf.ReceiverPosition.flat[1] > 0.08)
        self.assert_is_series(self.hrtf.Data_Real + 1j * self.hrtf.Data_Imag, self.hrtf.N)

    def test_the_impulse_responses_are_the_series_after_their_delay_and_silent_at_both_ends(self):
        impulses, rate = self.hrir.Data_IR, self.hrir.Data_SamplingRate
        delay = int(self.hrir.GLOBAL_Comment.split()[2])
        frequencies = np.fft.rfftfreq(impulses.shape[2], 1 / rate)
        spectra = np.fft.rfft(impulses) * np.exp(2j * np.pi * frequencies * delay / rate)
        band = (frequencies > 0) & (frequencies <= HIGHEST)
        self.assert_is_series(spectra[..., band], frequencies[band])
        self.assertLess(np.abs(spectra[..., frequencies > 1.4 * HIGHEST]).max(), 1e-2)
        self.assertLess(np.abs(impulses[..., [0, 1, -2, -1]]).max(), 1e-3 * np.abs(impulses).max())


class Diffuse(unittest.TestCase):
    def test_the_responses_are_the_series_over_its_mean_square_and_stay_causal(self):
        with tempfile.TemporaryDirectory() as scratch:
            mesh, out = Path(scratch, "ball.obj"), Path(scratch, "out")
            write_ball(mesh)
            options = ["--max-frequency", "2000", "--tolerance", str(TOLERANCE), "--diffuse-field", "--ear", "right"]
            subprocess.run([TDIE, "hrtf", mesh, "--out", out, *options], capture_output=True, check=True)
            hrir, hrtf = (sofar.read_sofa(out / name, verify=False) for name in ("hrir.sofa", "hrtf.sofa"))

        # The default grid is even enough to stand for all directions.
        hrtf.EarPosition = np.reshape(hrtf.EarPosition, (1, 3))
        exact = np.abs(series(hrtf, hrtf.N))[:, 0]
        found = np.hypot(hrtf.Data_Real, hrtf.Data_Imag).reshape(exact.shape)
        self.assertLess(np.abs(found - exact / np.sqrt(np.mean(exact**2, axis=0))).max(), TOLERANCE)
        self.assertLess(np.abs(hrir.Data_IR[..., [0, 1, -2, -1]]).max(), 1e-3 * np.abs(hrir.Data_IR).max())


class Lopsided(unittest.TestCase):
    """A sheared head, whose ears are neither on the y axis nor mirror images."""

    NAME = "Jørgen_頭"
    SHEAR = np.array([[1.1, 0, 0], [0.1, 0.9, 0.05], [0, 0, 1.2]])
    EARS = 1e3 * RADIUS * np.array([[-0.36, 0.8, 0.48], [0, -0.96, -0.28]]) @ SHEAR

    @classmethod
    def setUpClass(cls):
        scratch = tempfile.TemporaryDirectory()
        cls.addClassCleanup(scratch.cleanup)
        cls.mesh = Path(scratch.name, f"{cls.NAME}.obj")
        write_ball(cls.mesh, deform=lambda points: points @ cls.SHEAR)
        cls.out = cls.solve("out")
        cls.hrir, cls.hrtf = (sofar.read_sofa(cls.out / name, verify=False) for name in ("hrir.sofa", "hrtf.sofa"))

    @classmethod
    def solve(cls, name, *options):
        """The folder of a rough solution."""
        out = cls.mesh.with_name(name)
        left, right = (",".join(map(str, ear)) for ear in cls.EARS)
        rough = ["--max-frequency", "1000", "--tolerance", "0.2", "--left", left, "--right", right]
        run = subprocess.run([TDIE, "hrtf", cls.mesh, "--out", out, *rough, *options], capture_output=True, check=False)
        assert run.returncode == 0, run.stderr
        return out

    def test_sofar_finds_the_name_the_true_ears_and_symmetric_receivers(self):
        for sofa in (self.hrir, self.hrtf):
            self.assertIsNone(sofa.verify(issue_handling="return", mode="write"))
            self.assertEqual(sofa.GLOBAL_ListenerShortName, self.NAME)
            # An ear is the facets around its point, and those are about 7 mm wide.
            np.testing.assert_allclose(1e3 * sofa.EarPosition, self.EARS, atol=4)
            half = np.linalg.norm(sofa.EarPosition[0] - sofa.EarPosition[1]) / 2
            np.testing.assert_allclose(sofa.ReceiverPosition.reshape(2, 3), [[0, half, 0], [0, -half, 0]])

    def test_libmysofa_accepts_the_ears_and_finds_the_name(self):
        loaded = subprocess.run(["mysofa2json", "-c", self.out / "hrir.sofa"], capture_output=True, check=True)
        self.assertEqual(json.loads(loaded.stdout)["Attributes"]["ListenerShortName"], self.NAME)

    def test_makemhr_keeps_every_default_direction(self):
        # It says so at once, and would then take far longer to convert them.
        command = ["makemhr", "-i", self.out / "hrir.sofa", "-o", self.out / "head.mhr"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as maker:
            said = next((line for line in maker.stdout if "IRs" in line), "")
            maker.kill()
        count = len(self.hrir.SourcePosition)
        self.assertIn(f"Using {count} of {count} IRs", said)

    def test_makemhr_converts_a_small_grid_and_the_nearer_ear_hears_first(self):
        rows = [f"{azimuth},{elevation},1.2" for elevation in range(-60, 90, 30) for azimuth in range(0, 360, 45)]
        grid = self.mesh.with_name("grid.csv")
        grid.write_text("\n".join(["azimuth,elevation,radius", "0,-90,1.2", *rows, "0,90,1.2"]))
        out = self.solve("small", "--grid", grid)

        made = out / "head.mhr"
        subprocess.run(["makemhr", "-i", out / "hrir.sofa", "-o", made], capture_output=True, check=True)
        data = made.read_bytes()

        header = struct.Struct("<8sIBBBHB")
        mark, rate, is_stereo, _taps, distances, millimetres, rings = header.unpack_from(data)
        self.assertEqual((mark, rate, is_stereo, distances, millimetres), (b"MinPHR03", 48000, 1, 1, 1200))
        counts = list(data[header.size :][:rings])
        self.assertEqual(counts, [1, 8, 8, 8, 8, 8, 1])

        # The file ends with the delays of both ears. Each of its rings runs from the front to the right.
        delays = np.frombuffer(data[-2 * sum(counts) :], np.uint8).reshape(-1, 2)
        equator = delays[sum(counts[: rings // 2]) :][: counts[rings // 2]]
        from_right, from_left = equator[len(equator) // 4], equator[3 * len(equator) // 4]
        self.assertLess(from_left[0], from_left[1])
        self.assertLess(from_right[1], from_right[0])


if __name__ == "__main__":
    unittest.main()
