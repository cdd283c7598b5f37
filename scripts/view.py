"""Open a karb result in ParaView: warped, coloured by stress and zoomed on the crack.

KARB_RESULTS=beam-results paraview --script=view.py     to look round
pvpython view.py beam-results picture.png               to save a picture
"""

import csv
import os
import sys
from pathlib import Path
from typing import Any

from paraview import simple

# The crack is opened to this share of its length.
OPENING = 0.06


def last_row(table: Path) -> dict[str, str]:
    """The last row of a CSV file, or nothing."""
    with table.open(newline="", encoding="utf-8") as file:
        return ([{}, *csv.DictReader(file)])[-1]


def warp_factor(reader: Any, centre: list[float], reach: float) -> float:
    """The magnification at which the displacements near the crack differ by a visible amount."""
    near = simple.Clip(Input=reader, ClipType="Sphere", Crinkleclip=1)
    near.ClipType.Center, near.ClipType.Radius = centre, reach
    near.UpdatePipeline(simple.GetAnimationScene().AnimationTime)
    ranges = [near.PointData["displacement"].GetRange(axis) for axis in range(3)]
    simple.Delete(near)
    return float(OPENING * reach / max(1e-30, *(high - low for low, high in ranges)))


def show(folder: Path) -> Any:
    """Build the scene for the last step, and return its view."""
    reader = simple.PVDReader(FileName=str(folder / "fields.pvd"))
    scene = simple.GetAnimationScene()
    scene.UpdateAnimationUsingDataTimeSteps()
    scene.GoToLast()
    reader.UpdatePipeline(scene.AnimationTime)
    _, _, low_y, high_y, low_z, high_z = reader.GetDataInformation().GetBounds()
    height, solid = high_y - low_y, high_z > low_z
    row = last_row(folder / "steps.csv")
    centre = [float(row.get("tip_x_mm", 0)), float(row.get("tip_y_mm", high_y - 0.3 * height)), (low_z + high_z) / 2]
    reach = min(height, max(float(row.get("a_mm", height)), 0.1 * height))

    warped = simple.WarpByVector(Input=reader, Vectors=["POINTS", "displacement"])
    warped.ScaleFactor = warp_factor(reader, centre, reach)
    view = simple.GetActiveViewOrCreate("RenderView")
    view.UseColorPaletteForBackground, view.Background, view.OrientationAxesVisibility = 0, [1, 1, 1], 0
    if len(sys.argv) > 2:
        view.ViewSize = [1200, 700]
    display = simple.Show(warped, view)
    display.Representation, display.EdgeColor, display.NonlinearSubdivisionLevel = "Surface With Edges", [0.2] * 3, 2
    display.Ambient, display.Diffuse = (0.4, 0.7) if solid else (1.0, 0.0)
    simple.ColorBy(display, ("POINTS", "von_mises"))
    colours = simple.GetColorTransferFunction("von_mises")
    colours.ApplyPreset("Viridis (matplotlib)", True)
    display.RescaleTransferFunctionToDataRange(False, True)
    display.SetScalarBarVisibility(view, True)
    bar = simple.GetScalarBar(colours, view)
    bar.Title, bar.ComponentTitle, bar.RangeLabelFormat = "von Mises stress, MPa", "", "%.0f"
    bar.Orientation, bar.WindowLocation = "Horizontal", "Upper Center"
    bar.TitleColor = bar.LabelColor = [0, 0, 0]

    simple.Render(view)
    towards = [-0.7, 0.45, 1.0] if solid else [0.0, 0.0, 1.0]
    view.InteractionMode = "3D" if solid else "2D"
    view.CameraFocalPoint, view.CameraViewUp = centre, [0, 1, 0]
    view.CameraPosition = [at + 10 * height * step for at, step in zip(centre, towards, strict=True)]
    view.CameraParallelProjection, view.CameraParallelScale = 1, 1.4 * reach
    simple.Render(view)
    return view


def main() -> None:
    folder = Path(os.environ.get("KARB_RESULTS") or (sys.argv[1] if len(sys.argv) > 1 else "."))
    if not (folder / "fields.pvd").is_file():
        raise SystemExit(f"{folder} has no fields.pvd; name a result folder of karb")
    picture = Path(sys.argv[2]) if len(sys.argv) > 2 else None
    if picture and picture.exists():
        raise SystemExit(f"{picture} exists already; choose another name")
    view = show(folder)
    if picture:
        simple.SaveScreenshot(str(picture), view)


main()
