// The views of the page, and what the user may do with them. All words go in as text, never as markup.

// A press that moves by fewer pixels than this is a click.
const CLICK = 4;
// Pixels to each of the page's, at rest; a view that moves has one.
const FINE = 2;

function element(parent, tag, properties = {}) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

class View {
  constructor(box) {
    this.atCrack = box.dataset.start === 'fields';
    this.colours = this.atCrack ? 'stress' : 'plain';
    Object.assign(this, { camera: new Camera(), state: scene.states.length - 1, picked: null, showsMesh: false });

    this.addControls(element(box, 'div', { className: 'controls' }));
    this.canvas = element(box, 'canvas', { tabIndex: 0, role: 'img', ariaLabel: 'The part, which can be turned' });
    this.caption = element(box, 'div', { className: 'state' });
    this.legend = element(box, 'div', { className: 'legend' });
    this.face = element(box, 'div', { className: 'face', ariaLive: 'polite' });
    this.listen();
    this.aim(this.atCrack);
    new ResizeObserver(() => this.canvas.clientWidth !== this.camera.width && this.aim(this.atCrack)).observe(this.canvas);
  }

  addControls(bar) {
    element(bar, 'button', { textContent: 'Whole part', onclick: () => this.aim(false) });
    if (scene.crackBounds) element(bar, 'button', { textContent: 'Crack', onclick: () => this.aim(true) });
    for (const [sign, factor] of [['+', 1.5], ['−', 1 / 1.5]]) {
      element(bar, 'button', { textContent: sign, ariaLabel: factor > 1 ? 'Zoom in' : 'Zoom out', onclick: () => this.zoom(factor) });
    }
    const has = test => scene.states.some(test);
    const choices = [
      ['plain', 'Supports and loads', true],
      ['stress', 'Stress', has(state => state.frame?.stress)],
      ['strain', 'Plastic strain', has(state => state.frame?.plastic_strain)],
      ['k', 'K along the fronts', has(state => state.fronts.flat().some(point => point[3] !== null))],
    ].filter(choice => choice[2]);
    if (choices.length > 1) {
      const select = element(bar, 'select', { ariaLabel: 'Colour by', onchange: () => this.change({ colours: select.value }) });
      choices.forEach(([value, textContent]) => element(select, 'option', { value, textContent }));
      select.value = this.colours;
    }
    const label = element(bar, 'label');
    const mesh = element(label, 'input', { type: 'checkbox', onchange: () => this.change({ showsMesh: mesh.checked }) });
    label.append(' Mesh');
    if (scene.states.length > 1) {
      const slider = element(bar, 'input', { type: 'range', min: 0, max: this.state, value: this.state, ariaLabel: 'Step' });
      slider.oninput = () => this.change({ state: Number(slider.value) });
    }
  }

  listen() {
    const { canvas, camera } = this;
    let press = null;
    const drag = (across, down, shifts) => {
      if (shifts || !scene.isSolid) camera.shift(across, down);
      else camera.turn(across, down);
      this.move();
    };
    canvas.oncontextmenu = event => event.preventDefault();
    canvas.onpointerdown = event => {
      press = { x: event.clientX, y: event.clientY, hasMoved: false };
      if (event.isTrusted) canvas.setPointerCapture(event.pointerId);
    };
    canvas.onpointermove = event => {
      if (!press) return;
      const across = event.clientX - press.x, down = event.clientY - press.y;
      if (!press.hasMoved && Math.hypot(across, down) < CLICK) return;
      press = { x: event.clientX, y: event.clientY, hasMoved: true };
      drag(across, down, event.shiftKey || event.buttons > 1);
    };
    canvas.onpointerup = event => {
      if (press && !press.hasMoved) this.pick(event.offsetX, event.offsetY);
      press = null;
    };
    canvas.onpointercancel = () => (press = null);
    canvas.onwheel = event => {
      event.preventDefault();
      camera.magnify(event.deltaY < 0 ? 1.2 : 1 / 1.2, event.offsetX, event.offsetY);
      this.move();
    };
    canvas.onkeydown = event => {
      const step = { ArrowLeft: [-20, 0], ArrowRight: [20, 0], ArrowUp: [0, -20], ArrowDown: [0, 20] }[event.key];
      if (!step) return;
      event.preventDefault();
      drag(...step, event.shiftKey);
    };
  }

  aim(atCrack) {
    if (this.canvas.clientWidth === 0) return;
    this.camera.aim(atCrack, this.canvas.clientWidth, this.canvas.clientHeight);
    this.change({ atCrack });
  }

  zoom(factor) {
    this.camera.magnify(factor, this.camera.width / 2, this.camera.height / 2);
    this.draw(FINE);
  }

  change(settings) {
    Object.assign(this, settings);
    this.draw(FINE);
  }

  // Draws coarsely at the next frame, and finely once the view is at rest.
  move() {
    const REST = 200;
    cancelAnimationFrame(this.nextFrame);
    clearTimeout(this.rest);
    this.nextFrame = requestAnimationFrame(() => this.draw(1));
    this.rest = setTimeout(() => this.draw(FINE), REST);
  }

  pick(x, y) {
    this.change({ picked: faces && faceAt(this.camera, x, y) });
    this.face.replaceChildren();
    if (!faces) {
      this.face.append('A built-in specimen has no faces to name.');
    } else if (this.picked !== null) {
      const { words, toml } = scene.faces.names[this.picked];
      element(this.face, 'div', { textContent: `${words}. To name it, put this into the list faces = [ ] of [specimen]:` });
      element(this.face, 'code', { textContent: toml });
    }
  }

  draw(density) {
    const { camera, canvas } = this, state = scene.states[this.state], frame = frameOf(state);
    const scale = scaleOf(this.colours, state), byK = this.colours === 'k';
    const raster = new Raster(camera.width, camera.height, density), placed = camera.placeAll(frame.triangles.points);
    const isCrack = cell => frame.roles[cell] === ROLE.crack, isPicked = cell => faces.numbers[cell] === this.picked;

    raster.drawSurface(frame, placed, frame[this.colours], byK ? undefined : scale);
    if (state.frame && !byK) raster.drawThrough(frame.triangles, placed, isCrack, ROLE_COLOURS[ROLE.crack], 0.6);
    if (this.picked !== null && scene.isSolid) raster.drawThrough(faces, camera.placeAll(faces.points), isPicked, PICKED, 0.45);
    Object.assign(canvas, { width: raster.width, height: raster.height });
    const context = canvas.getContext('2d');
    context.putImageData(raster.image, 0, 0);
    context.scale(density, density);

    const overlay = new Overlay(context, camera, raster);
    if (this.showsMesh && state.frame && density === FINE) {
      overlay.lines(frame.triangles, '#1c243066', 0.5, 0, { areTriangles: true, isChosen: cell => !isCrack(cell) });
    }
    overlay.lines(edges, INK, 1, scale && !byK ? 0 : HIDDEN);
    if (this.picked !== null && !scene.isSolid) overlay.lines(faces, css(PICKED), 4, 1, { isChosen: isPicked });
    if (state.frame) overlay.lines(frame.cracks, RED, 2, 0.5);
    overlay.fronts(this.state, byK ? scale : undefined);
    if (this.colours === 'plain') overlay.marks();
    if (!this.atCrack || !scene.crackBounds) overlay.sizes();
    overlay.guides();

    const lacksField = !state.frame && this.colours !== 'k';
    this.caption.textContent = state.words + (lacksField ? ' (its fields are in the .vtu files only)' : '');
    this.showLegend(scale);
  }

  showLegend(scale) {
    this.legend.replaceChildren();
    if (!scale) return;
    element(this.legend, 'div', { textContent: scale.title });
    const bands = element(this.legend, 'div', { className: 'bands' });
    scale.colours.forEach((colour, band) => {
      const box = element(bands, 'div');
      box.style.borderColor = css(colour);
      element(box, 'span', { textContent: scale.labels[band] ?? '' });
    });
  }
}

for (const box of document.querySelectorAll('.view')) new View(box);
