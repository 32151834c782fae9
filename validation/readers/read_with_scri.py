"""Usage: read_with_scri.py RUN_FOLDER MASS. Writes what scri and sxs find in a run's files to RUN_FOLDER/scri/found.json."""
import json
import sys
import warnings
from pathlib import Path

import scri
import sxs

run = Path(sys.argv[1])
mass = float(sys.argv[2])
output = run / "scri"
# Both packages warn when they have to guess at something that a file does not say.
warnings.filterwarnings("error", message=r"(?s).*was not found in")
# The extrapolation passes its own guesses along, and is told that the file made them needless.
warnings.filterwarnings("ignore", message=r"\s*Unused kwargs")


def columns(waveform):
    found = {"time": waveform.t.tolist()}
    for (l, m), values in zip(waveform.LM, waveform.data.T):
        found[f"re_{l}_{m}"] = values.real.tolist()
        found[f"im_{l}_{m}"] = values.imag.tolist()
    return found


def extrapolated(file, result):
    """The recipe of docs/reference/run-folder.md."""
    scri.extrapolation.extrapolate(
        InputDirectory=str(run), OutputDirectory=str(output), DataFile=file,
        ChMass=mass, ExtrapolationOrders=[2], UseStupidNRARFormat=True,
    )
    return columns(scri.SpEC.read_from_h5(str(output / f"{result}_Extrapolated_N2.h5")))


def outermost_sphere(file):
    spheres = sxs.load(str(run / file), extrapolation_order=..., download=False)
    group = max(spheres)
    by_sxs = spheres[group]
    by_scri = scri.SpEC.read_from_h5(f"{run / file}/{group}")
    return {
        "sxs": [by_sxs._metadata[key] for key in ["data_type", "frame_type", "r_is_scaled_out", "m_is_scaled_out"]],
        "scri": [by_scri.data_type_string, by_scri.frame_type_string, by_scri.r_is_scaled_out, by_scri.m_is_scaled_out],
        "modes": columns(by_sxs),
    }


found = {}
for quantity, label, result in [("strain", "rh", "rhOverM"), ("psi4", "rPsi4", "rMPsi4")]:
    file = f"{label}_FiniteRadii_CodeUnits.h5"
    found[quantity] = {"infinity": extrapolated(file, result), **outermost_sphere(file)}

if (run / "Horizons.h5").exists():
    horizon = sxs.load(str(run / "Horizons.h5"), download=False).A
    found["horizonMasses"] = horizon.christodoulou_mass.ndarray.tolist()

(output / "found.json").write_text(json.dumps(found, allow_nan=False))
