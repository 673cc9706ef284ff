"""Made-up ground, files that hold it, and farms on it through the command line."""

import json
from pathlib import Path

import numpy as np
from scipy.optimize import brentq
from scipy.special import kv

from windsite.cli import main
from windsite.science.grids import Grid

CURVE = (
    "Rotor diameter: {}\nspeed_ms,power_kw,ct\n3,0,0.8\n6,280,0.8\n9,1000,0.8\n13,2000,0.4\n25,2000,0.05\n"
)


def ground(height_at, half_m=3000.0, cell_m=50.0, centre=(0.0, 0.0)):
    offsets_m = np.arange(-half_m, half_m + 1, cell_m)
    x, y = np.meshgrid(offsets_m, offsets_m)
    return Grid(height_at(x, y) + 0.0 * x, centre[0] - half_m, centre[1] - half_m, cell_m)


def hill(top_m=60.0, width_m=400.0, base_m=100.0):
    return lambda x, y: base_m + top_m * np.exp(-(x**2 + y**2) / (2 * width_m**2))


RIDGES = ground(lambda x, y: 10 * np.cos(2 * np.pi * x / 1500), half_m=12_375, cell_m=125)


def ridge_speed_ups(x_m, height_m, direction_deg, roughness_m):
    """Mason and Sykes (1979) for the one wave of `RIDGES`, worked out with other routines than ours."""
    k = 2 * np.pi / 1500
    inner_m = brentq(lambda depth_m: depth_m * np.log(depth_m / roughness_m) - 2 * 0.4**2 / k, 0.1, 1e3)
    outer, inner, here = (np.log(max(z, height_m) / roughness_m) for z in (1 / k, inner_m, 0))
    along = -k * np.sin(np.radians(direction_deg))
    aloft, low = (kv(0, 2 * np.sqrt(np.sign(along) * 1j * z / inner_m)) for z in (height_m, roughness_m))
    wave = 10 * along**2 / k * np.exp(-k * height_m) * outer**2 / (inner * here) * (1 - aloft / low)
    return (wave * np.exp(1j * k * np.asarray(x_m))).real


def asc(grid, corner=False):
    rows, columns = grid.values.shape
    kind, shift_m = ("corner", grid.cell_m / 2) if corner else ("center", 0)
    head = f"ncols {columns}\nnrows {rows}\n"
    head += f"xll{kind} {grid.west_m - shift_m}\nyll{kind} {grid.south_m - shift_m}"
    body = "\n".join(" ".join(f"{v:.3f}" for v in row) for row in np.nan_to_num(grid.values[::-1], nan=-9999))
    return f"{head}\ncellsize {grid.cell_m}\nNODATA_value -9999\n{body}\n"


def tab(height_m=80.0, from_deg=None, scale_ms=8.0, place="0 0"):
    """A Rayleigh wind from all sides, or from one."""
    shares = -np.diff(np.exp(-((np.arange(31) / scale_ms) ** 2)))
    weights = [100 / 12] * 12 if from_deg is None else [100] + [0] * 11
    rows = [f"{edge} " + f"{1000 * share:.4f} " * 12 for edge, share in enumerate(shares, 1)]
    return "\n".join(
        ["A mast", f"{place} {height_m}", f"12 1 {from_deg or 0}", " ".join(map(str, weights)), *rows]
    )


def lib(place="10.0,55.0,0.0", scale_ms=7.0):
    """A·(z/100)^0.2·(z₀/0.03)^−0.05 and k = 2 in four sectors, of which the western has 40%."""
    lines = [
        f"Test atlas<coordinates>{place}</coordinates>",
        "3 3 4",
        "0.000 0.030 0.400",
        "10.0 100.0 200.0",
    ]
    for roughness_m in (0.0002, 0.03, 0.4):
        lines.append("10 20 30 40")
        for height_m in (10, 100, 200):
            lines += [
                f"{scale_ms * (height_m / 100) ** 0.2 * (roughness_m / 0.03) ** -0.05:.4f} " * 4,
                "2.0 " * 4,
            ]
    return "\n".join(lines) + "\n"


def resource_row(name, x_m, y_m, scales_ms, height_m=80, ground_m=0):
    sectors = "".join(f"{1000 / len(scales_ms):4.0f}{10 * each:4.0f}  200" for each in scales_ms)
    place = f"{name:10}{x_m:10.1f}{y_m:10.1f}{ground_m:8.0f}{height_m:5.0f}"
    return f"{place}  8.0 2.000{0:15}{len(scales_ms):3}{sectors}"


class Desk:
    """The command line, in a folder of its own."""

    def __init__(self, capsys):
        self._capsys = capsys
        self.said = ""

    def run(self, *arguments, files=None):
        for name, content in (files or {}).items():
            Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
        self._capsys.readouterr()
        status = main([str(each) for each in arguments])
        self.out, err = self._capsys.readouterr()
        self.said = " ".join((self.out + err).split())
        return status

    def json(self, *arguments, files=None):
        assert self.run(*arguments, "--json", files=files) == 0, self.said
        return json.loads(self.out)

    def station(self, name="mast", text=None, rotor_m=80):
        files = {f"{name}.tab": text or tab(), "V.csv": CURVE.format(rotor_m)}
        assert self.run("ingest", f"{name}.tab", files=files) == 0, self.said
        self.run("turbines", "add", "V.csv")

    def adding(self, points, *options, site="mast", hub_m=80):
        """The arguments that add a farm of turbines T1, T2, … at these points."""
        rows = "".join(f"T{number},{x},{y}\n" for number, (x, y) in enumerate(points, 1))
        Path("layout.csv").write_text(f"name,x_m,y_m\n{rows}")
        chosen = "--site", site, "--turbine", "V", "--hub-height", hub_m, "--layout", "layout.csv"
        return "farms", "add", "F", "--replace", *chosen, *options

    def farm(self, points, *options, files=None, **choices):
        return self.json(*self.adding(points, *options, **choices), files=files)

    def refusal(self, points, *options, files=None, **choices):
        assert self.run(*self.adding(points, *options, **choices), files=files) in (1, 2), self.said
        said = self.said
        assert self.json("farms", "list")["farms"] == []
        return said


def speeds(farm):
    return np.array([each["mean_speed_ms"] for each in farm["turbines"]])


def speed_ups(farm):
    return np.array([each["speed_up"] for each in farm["siting"]["terrain"]["turbines"]])
