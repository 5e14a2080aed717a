#!/usr/bin/python3
"""Writes the 256-row tables beside this file. Needs Debian's python3-matplotlib and gmt-common."""
from pathlib import Path

import matplotlib
import numpy as np

HERE = Path(__file__).parent


def from_matplotlib(name):
    return matplotlib.colormaps[name](np.linspace(0, 1, 256))[:, :3] * 255


def from_gmt(name, start=None):
    rows = [line.split() for line in Path(f"/usr/share/gmt/cpt/SCM/{name}.cpt").read_text().splitlines()]
    rows = [row for row in rows if row and row[0][0] not in "#NBF" and (start is None or float(row[0]) >= start)]
    stops = [row[:2] for row in rows] + [rows[-1][2:4]]
    places = [float(place) for place, _ in stops]
    colours = np.array([colour.split("/") for _, colour in stops], float)
    wanted = np.linspace(places[0], places[-1], 256)
    return np.stack([np.interp(wanted, places, channel) for channel in colours.T], axis=1)


tables = {name: from_matplotlib(name) for name in ("inferno", "viridis", "cividis", "twilight")}
tables |= {name: from_gmt(name) for name in ("batlow", "vik", "romaO", "bamako", "grayC")}
tables["oleron"] = from_gmt("oleron", start=0)
for name, table in tables.items():
    (HERE / f"{name}.rgb").write_text("".join("{}, {}, {},\n".format(*row) for row in np.rint(table).astype(int)))
