// Draws a scene's walls with a depth buffer, and its sources, probes, planes and repairs over them.
(() => {
  const canvas = document.getElementById("model");
  const cut = document.getElementById("cut");
  const showsLines = document.getElementById("lines");
  const model = JSON.parse(canvas.dataset.model);
  const context = canvas.getContext("2d");
  const { width, height } = canvas;

  const unpacked = (text) =>
    new Float32Array(Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0)).buffer);
  const pointsOf = (numbers) =>
    Array.from({ length: numbers.length / 3 }, (_, k) => [...numbers.subarray(3 * k, 3 * k + 3)]);
  const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
  const cross = (a, b) => [0, 1, 2].map((k) => a[(k + 1) % 3] * b[(k + 2) % 3] - a[(k + 2) % 3] * b[(k + 1) % 3]);
  const moved = (point, factor, direction) => point.map((x, k) => x + factor * direction[k]);
  const unit = (vector) => vector.map((x) => x / Math.hypot(...vector));

  const walls = model.walls.map((wall) => ({
    rgb: [1, 3, 5].map((start) => parseInt(wall.colour.slice(start, start + 2), 16)),
    corners: pointsOf(unpacked(wall.corners)),
  }));
  const lines = pointsOf(unpacked(model.lines));
  const probes = pointsOf(unpacked(model.probes));
  const mends = pointsOf(unpacked(model.mends));
  const size = Math.hypot(...model.extent) || 1;

  // The first view takes in the points that are near the walls, and looks at any fault.
  const marks = [...probes, ...model.sources.map((source) => source.at ?? [0, 0, 0])];
  const reach = marks.map((point) => 2.1 * Math.hypot(...point)).filter((own) => own < 3 * size);
  const view = { azimuth: -1.1, elevation: 0.5, centre: [0, 0, 0], zoom: 0 };
  view.zoom = height / reach.reduce((a, b) => Math.max(a, b), size);
  if (model.fault && Math.hypot(...model.fault) > 0) {
    view.azimuth = Math.atan2(model.fault[1], model.fault[0]);
    view.elevation = 0.8 * Math.asin(unit(model.fault)[2]) + 0.2;
  }

  const image = context.createImageData(width, height);
  const depths = new Float32Array(width * height);
  let axes = [];

  // A point as its pixel, and its height towards the eye.
  function projected(point) {
    const arm = moved(point, -1, view.centre);
    const [right, up, out] = axes.map((axis) => view.zoom * dot(axis, arm));
    return [width / 2 + right, height / 2 - up, out];
  }

  function paint(pixel, [red, green, blue], shade) {
    image.data[4 * pixel] = red * shade;
    image.data[4 * pixel + 1] = green * shade;
    image.data[4 * pixel + 2] = blue * shade;
  }

  function fillTriangle([a, b, c], rgb, nearest) {
    const normal = cross(moved(b, -1, a), moved(c, -1, a));

    // Seen from behind, a room's near walls are left out, which shows its inside.
    if (normal[2] === 0 || (model.isOriented && normal[2] > 0)) return;
    const shade = 0.5 + 0.5 * Math.abs(dot(unit(normal), [-0.35, -0.5, 0.79]));

    const span = (k, limit) => [
      Math.max(0, Math.ceil(Math.min(a[k], b[k], c[k]))),
      Math.min(limit - 1, Math.floor(Math.max(a[k], b[k], c[k]))),
    ];
    const [[left, right], [top, bottom]] = [span(0, width), span(1, height)];
    for (let y = top; y <= bottom; y++) {
      for (let x = left; x <= right; x++) {
        const ofA = ((b[0] - x) * (c[1] - y) - (b[1] - y) * (c[0] - x)) / normal[2];
        const ofB = ((c[0] - x) * (a[1] - y) - (c[1] - y) * (a[0] - x)) / normal[2];
        const depth = ofA * a[2] + ofB * b[2] + (1 - ofA - ofB) * c[2];
        const pixel = y * width + x;

        const isInside = ofA >= -1e-6 && ofB >= -1e-6 && ofA + ofB <= 1 + 1e-6;
        if (isInside && depth > depths[pixel] && depth <= nearest) {
          depths[pixel] = depth;
          paint(pixel, rgb, shade);
        }
      }
    }
  }

  // A line shows only where it lies on the wall that is seen.
  function darkenLine(from, to) {
    const along = moved(to, -1, from);
    const steps = Math.min(4 * width, Math.ceil(Math.hypot(along[0], along[1]))) || 1;

    for (let step = 0; step <= steps; step++) {
      const [x, y, depth] = moved(from, step / steps, along).map(Math.round);
      const pixel = y * width + x;
      if (x >= 0 && x < width && Math.abs(depth - depths[pixel]) < 4) paint(pixel, [90, 90, 90], 1);
    }
  }

  function drawWalls() {
    image.data.fill(255);
    depths.fill(-Infinity);
    const nearest = projected([0, 0, 0])[2] + view.zoom * size * (0.5 - cut.value / 100);

    for (const { rgb, corners } of walls) {
      const pixels = corners.map(projected);
      for (let k = 0; k < pixels.length; k += 3) fillTriangle(pixels.slice(k, k + 3), rgb, nearest);
    }
    if (showsLines.checked) {
      const pixels = lines.map(projected);
      for (let k = 0; k < pixels.length; k += 2) darkenLine(pixels[k], pixels[k + 1]);
    }
    context.putImageData(image, 0, 0);
  }

  function stroke(pixels, colour, dashes = []) {
    context.strokeStyle = colour;
    context.setLineDash(dashes);
    context.beginPath();
    for (const [x, y] of pixels) context.lineTo(x, y);
    context.stroke();
    context.setLineDash([]);
  }

  // A mark that a wall hides is drawn faintly.
  function mark(point, colour, radius, isRing, label) {
    const [x, y, depth] = projected(point);
    context.globalAlpha = depths[Math.round(y) * width + Math.round(x)] > depth + 6 ? 0.4 : 1;
    context.fillStyle = context.strokeStyle = colour;

    context.beginPath();
    context.arc(x, y, radius, 0, 2 * Math.PI);
    if (isRing) context.stroke();
    else context.fill();
    if (label) context.fillText(label, x + radius + 3, y + 5);
    context.globalAlpha = 1;
  }

  function drawPlane({ point, normal }, index) {
    const out = unit(normal);
    const foot = moved([0, 0, 0], dot(point, out), out);
    const u = unit(cross(out, Math.abs(out[2]) < 0.9 ? [0, 0, 1] : [1, 0, 0]));
    const v = cross(out, u);

    const signs = [[1, 1], [-1, 1], [-1, -1], [1, -1], [1, 1]];
    const corners = signs.map(([s, t]) => moved(moved(foot, 0.5 * size * s, u), 0.5 * size * t, v));
    stroke(corners.map(projected), "#777", [8, 6]);
    mark(moved(foot, 0.5 * size, u), "#555", 0, false, `plane ${index}`);
  }

  function drawSource({ index, at, towards }) {
    const label = model.sources.length <= 12 ? `source ${index}` : "";
    if (at) return mark(at, "#d55e00", 6, false, label);

    const [tail, head] = [-0.55, -0.38].map((factor) => moved([0, 0, 0], factor * size, towards));
    stroke([tail, head].map(projected), "#d55e00");
    mark(head, "#d55e00", 4, false, "");
    mark(tail, "#d55e00", 0, false, label);
  }

  function drawAxes() {
    ["x", "y", "z"].forEach((name, k) => {
      const tip = [50 + 32 * axes[0][k], height - 50 - 32 * axes[1][k]];
      stroke([[50, height - 50], tip], "#555");
      context.fillStyle = "#555";
      context.fillText(name, tip[0] + 3, tip[1]);
    });
  }

  function draw() {
    const { azimuth, elevation } = view;
    const out = [Math.cos(azimuth) * Math.cos(elevation), Math.sin(azimuth) * Math.cos(elevation), Math.sin(elevation)];
    const right = [-Math.sin(azimuth), Math.cos(azimuth), 0];
    axes = [right, cross(out, right), out];
    drawWalls();

    context.font = "15px system-ui, sans-serif";
    context.lineWidth = 2;
    model.planes.forEach(drawPlane);
    for (const place of mends) mark(place, "#007a4d", 9, true, "");
    probes.forEach((probe, k) => mark(probe, "#0050a0", 3.5, false, probes.length <= 12 ? `probe ${k}` : ""));
    model.sources.forEach(drawSource);
    drawAxes();

    if (model.fault) {
      const [x, y] = projected(model.fault);
      context.lineWidth = 4;
      for (const sign of [1, -1]) stroke([[x - 12, y - 12 * sign], [x + 12, y + 12 * sign]], "#d00");
    }
  }

  // Events may come faster than a large model is drawn.
  let isDue = false;
  function redraw() {
    if (isDue) return;
    isDue = true;
    requestAnimationFrame(() => {
      isDue = false;
      draw();
    });
  }

  canvas.onpointermove = (event) => {
    if (!event.buttons) return;
    view.azimuth -= 0.01 * event.movementX;
    view.elevation = Math.max(-1.57, Math.min(1.57, view.elevation + 0.01 * event.movementY));
    redraw();
  };
  canvas.onwheel = (event) => {
    event.preventDefault();
    view.zoom *= Math.exp(-0.002 * event.deltaY);
    redraw();
  };
  canvas.ondblclick = (event) => {
    const [x, y] = [event.offsetX, event.offsetY].map((own) => Math.round((own * width) / canvas.clientWidth));
    const depth = depths[y * width + x];
    const offsets = [x - width / 2, height / 2 - y, Number.isFinite(depth) ? depth : 0];
    view.centre = offsets.reduce((point, offset, k) => moved(point, offset / view.zoom, axes[k]), view.centre);
    redraw();
  };
  cut.oninput = showsLines.oninput = redraw;
  draw();
})();
