"""The samples printed in Pewsey (2002), PhD thesis, The Open University.

``pewsey.json`` names the original source of each. Angles are in degrees.
"""

import json

import numpy as np

from tests.helpers import ROOT

_STORED = json.loads((ROOT / "tests" / "pewsey.json").read_text("utf-8"))
SAMPLES = {
    name: np.repeat(np.array(entry["values"], dtype=float), entry.get("counts", 1))
    for name, entry in _STORED.items()
}
SAMPLES["body_fat_all"] = np.append(
    SAMPLES["body_fat_male"], SAMPLES["body_fat_female"]
)
SAMPLES["turtles_doubled"] = 2 * SAMPLES["turtles"] % 360
SAMPLES["dragonflies_right"] = SAMPLES["dragonflies"][SAMPLES["dragonflies"] < 0]
