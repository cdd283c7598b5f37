"""The reports and the view of `karb check` in headless Chromium, with a real mouse. Needs the release binary."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

ROOT = Path(__file__).parents[2]
KARB = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")).absolute() / "release/karb"
FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
HOSTILE = "</script><!--<img src=x onerror=document.title=1>"
BLOCK = f"""
title = '{HOSTILE}'
analysis = {{ space = "3d", refinement = 0.5 }}
material = {{ young = 72000, poisson = 0.33 }}
support = [{{ on = "bottom", fix = ["x", "y", "z"] }}]
load = {{ ratio = 0, given_as = "maximum", apply = [{{ on = "top", traction = [0, 100, 0] }}] }}
crack = {{ end = 2.4, flaw = [{{ centre = [10, 10, 5], normal = [0, 1, 0], radius = 2 }}] }}
growth = {{ law = "paris", c = 1e-10, m = 3, rate_unit = "m/cycle", k_unit = "MPa*m^0.5" }}
[specimen]
kind = "outline"
thickness = 10
points = [[0, 0], [20, 0], [20, 20], [0, 20]]
faces = [{{ name = '{HOSTILE}', at = [10, 10, 5] }}]
"""
PAGES = ["plane/report.html", "block/report.html", "fit/report.html", "study/report.html", "block-view.html"]


def karb(folder, *words):
    return subprocess.run([KARB, *words], cwd=folder, check=True, capture_output=True, text=True).stdout


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pages")
    beam = ROOT / "models/beam.toml"
    (folder / "block.toml").write_text(BLOCK)
    (folder / "rates.csv").write_text("dK (MPa*m^0.5),da/dN (m/cycle)\n10,1e-8\n15,3.5e-8\n20,8e-8\n30,2.6e-7\n")
    karb(folder, "run", beam, "-o", "plane", "--set", "crack.end=3")
    karb(folder, "run", "block.toml", "-o", "block")
    karb(folder, "check", "block.toml", "--view")
    karb(folder, "fit", "rates.csv", "--law", "paris", "-o", "fit")
    karb(folder, "study", beam, "-o", "study", "--set", f"study={{crack.end=[3,4],title=['{HOSTILE}']}}")
    return folder


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"), args=FLAGS)


@pytest.fixture
def visit(browser, folder):
    """Opens a page, and then checks that it logged no error, asked for nothing, and ran none of the user's text."""
    page, complaints, requests = browser.new_page(), [], []
    page.on("pageerror", lambda error: complaints.append(error.stack))
    page.on("console", lambda message: complaints.append(message.text))
    page.on("request", lambda request: requests.append(request.url))

    def open_page(name, width=1100):
        page.set_viewport_size({"width": width, "height": 900})
        page.goto((folder / name).as_uri())
        return page

    yield open_page
    assert complaints == [] and requests == [page.url]
    assert page.title() != "1" and page.locator("img").count() == 0
    page.close()


def picture(view):
    """What a view shows, once it is at rest."""
    view.page.wait_for_timeout(400)
    return view.locator("canvas").evaluate("canvas => canvas.toDataURL()")


def middle(view):
    view.locator("canvas").scroll_into_view_if_needed()
    box = view.locator("canvas").bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


@pytest.mark.parametrize("width", [1100, 380])
@pytest.mark.parametrize("name", PAGES)
def test_a_page_fits_its_screen_and_clips_no_label(visit, name, width):
    page = visit(name, width)
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    assert page.locator("canvas, svg").count() > 0
    clipped = """() => [...document.querySelectorAll('svg text')].filter(text => {
        const [own, plot] = [text, text.ownerSVGElement].map(item => item.getBoundingClientRect());
        return own.left < plot.left || own.right > plot.right || own.top < plot.top || own.bottom > plot.bottom;
    }).map(text => text.textContent)"""
    assert page.evaluate(clipped) == []


def test_the_view_turns_zooms_steps_and_changes_its_colours(visit):
    page = visit("block/report.html")
    view = page.locator(".view").last
    x, y = middle(view)
    seen = [picture(view)]
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + 80, y + 30, steps=4)
    page.mouse.up()
    seen.append(picture(view))
    page.mouse.wheel(0, 100)
    seen.append(picture(view))

    assert "a = 2.4 mm" in view.locator(".state").inner_text()
    view.locator("input[type=range]").press("Home")
    assert view.locator(".state").inner_text().startswith("Step 0")
    seen.append(picture(view))
    assert "Von Mises" in view.locator(".legend").inner_text()
    view.locator("select").select_option("k")
    assert "K_I" in view.locator(".legend").inner_text()
    seen.append(picture(view))
    assert len(set(seen)) == len(seen)


@pytest.mark.parametrize("name", ["block-view.html", "block/report.html"])
def test_a_click_names_a_face_and_gives_the_line_that_picks_it(visit, folder, name):
    page = visit(name)
    assert page.locator("h1").inner_text() == HOSTILE
    view = page.locator(".view").first
    x, y = middle(view)
    page.mouse.click(x - 30, y + 30)
    words = view.locator(".face").inner_text()
    assert HOSTILE in words and "plane facing (0, 0, 1)" in words

    line = view.locator(".face code").inner_text()
    listing = karb(folder, "check", "block.toml", "--set", f"specimen.faces=[{line}]")
    face = next(row for row in listing.splitlines() if "plane facing (0, 0, 1)" in row)
    assert line.split('"')[1] in face
