#!/usr/bin/env bash
# Opens the reports of a 2D run, a 3D run, a fit and a study in headless Chromium. Needs the release binary.
set -euo pipefail
cd "$(dirname "$0")/.."
karb=$(realpath "${CARGO_TARGET_DIR:-target}/release/karb")
models=$PWD/models
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

"$karb" run "$models/beam.toml" -o plane --quiet --set crack.end=3 --set 'title="<script>document.title=1</script>"'
"$karb" run "$models/beam-3d.toml" -o solid --quiet --set 'crack={lengths=[3,4]}' --set analysis.plasticity=false
printf 'dK (MPa*m^0.5),da/dN (m/cycle)\n10,1e-8\n15,3.5e-8\n20,8e-8\n30,2.6e-7\n' >rates.csv
"$karb" fit rates.csv --law paris -o fit
"$karb" study "$models/beam.toml" -o study --set 'study={crack.end=[3,4]}'

# Moves the slider to its start, and leaves a verdict in the page.
probe='<script>
const slider = document.querySelector("input[type=range]");
const shown = () => [...document.querySelectorAll(".pair")].findIndex(pair => !pair.hidden);
const before = shown();
if (slider) { slider.value = 0; slider.dispatchEvent(new Event("input")); }
const drawn = [...document.querySelectorAll(".plots svg")].filter(plot => plot.getBoundingClientRect().height > 100);
document.body.dataset.verdict = [
  drawn.length > 0, document.title !== "1", performance.getEntriesByType("resource").length === 0,
  document.documentElement.scrollWidth <= innerWidth, !slider || (before > 0 && shown() === 0),
].join();
</script>'
flags=(--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking
  --disable-component-update --disable-sync "--window-size=1100,900" "--user-data-dir=$work/profile")
[ "$(id -u)" != 0 ] || flags+=(--no-sandbox)
for page in plane solid fit study; do
  { cat "$page/report.html"; echo "$probe"; } >probed.html
  timeout 120 chromium "${flags[@]}" --dump-dom "file://$work/probed.html" >dom.html 2>/dev/null
  verdict=$(grep -o 'data-verdict="[a-z,]*"' dom.html)
  echo "$page: $verdict"
  [ "$verdict" = 'data-verdict="true,true,true,true,true"' ]
done
