// Draws the walls and the slice back to front on a plain canvas, which needs no graphics card.
"use strict";
const element = id => document.getElementById(id);
const movie = JSON.parse(element("movie").textContent);
const decode = (text, Type) => new Type(Uint8Array.from(atob(text), c => c.charCodeAt(0)).buffer);
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const minus = (a, b) => a.map((x, k) => x - b[k]);
const cross = (a, b) => [0, 1, 2].map(k => a[(k + 1) % 3] * b[(k + 2) % 3] - a[(k + 2) % 3] * b[(k + 1) % 3]);

const MASKED = -128;
const STOPS = [[25, 70, 150], [110, 170, 215], [250, 250, 250], [240, 150, 110], [165, 20, 35]];
function colour(level) {
  const place = 2 + level / 63.5, stop = Math.min(3, Math.floor(place));
  return STOPS[stop].map((low, k) => low + (place - stop) * (STOPS[stop + 1][k] - low));
}

function unpack(film) {
  const flat = decode(film.points, Float32Array);
  const points = Array.from({ length: flat.length / 3 }, (_, k) => [...flat.subarray(3 * k, 3 * k + 3)]);
  return { ...film, points, levels: decode(film.levels, Int8Array) };
}
const wall = unpack(movie.wall);
const slice = movie.slice && unpack(movie.slice);
const probes = unpack(movie.probes).points;
const levelsOf = (film, frame) => film.levels.subarray(frame * film.points.length, (frame + 1) * film.points.length);

const faces = [];
function addFace(film, corners) {
  const points = corners.map(k => film.points[k]);
  const normal = cross(minus(points[1], points[0]), minus(points[2], points[0])), size = Math.hypot(...normal);
  const centre = [0, 1, 2].map(k => points.reduce((sum, point) => sum + point[k], 0) / points.length);
  faces.push({ film, corners, points, centre, normal: normal.map(x => x / size) });
}
const triangles = decode(movie.triangles, Uint32Array);
for (let k = 0; k < triangles.length; k += 3) addFace(wall, [...triangles.subarray(k, k + 3)]);
for (let k = 0; slice && k < slice.points.length - slice.width; k++) {
  const corners = [k, k + 1, k + 1 + slice.width, k + slice.width];
  if ((k + 1) % slice.width && corners.some(corner => slice.levels[corner] !== MASKED)) addFace(slice, corners);
}

const view = { turn: 0.5, tilt: 0.45 };
if (slice) {
  const normal = faces[faces.length - 1].normal;
  if (Math.abs(normal[2]) < 0.7) view.turn = Math.atan2(normal[0], -normal[1]) + 0.45;
  else view.tilt = 0.8;
}

function drawBody(frame) {
  const canvas = element("body"), pen = canvas.getContext("2d");
  const right = [Math.cos(view.turn), Math.sin(view.turn), 0];
  const eye = [right[1] * Math.cos(view.tilt), -right[0] * Math.cos(view.tilt), Math.sin(view.tilt)];
  const up = cross(eye, right), light = eye.map((x, k) => 0.8 * x + 0.48 * up[k] - 0.36 * right[k]);
  const pixel = point => [canvas.width / 2 + 0.49 * canvas.height * dot(right, point), canvas.height * (0.5 - 0.49 * dot(up, point))];
  const levels = new Map([wall, slice].filter(Boolean).map(film => [film, levelsOf(film, frame)]));
  const items = [...faces.filter(face => face.film === slice || dot(face.normal, eye) > 0), ...probes.map(centre => ({ centre }))];
  // A probe on a wall or on the slice is drawn over it.
  const depth = item => dot(item.centre, eye) + (item.film ? 0 : 0.04);
  pen.clearRect(0, 0, canvas.width, canvas.height);
  pen.lineJoin = "round";
  for (const [, item] of items.map(item => [depth(item), item]).sort((a, b) => a[0] - b[0])) {
    pen.beginPath();
    if (item.film) {
      const values = item.corners.map(k => levels.get(item.film)[k]).filter(level => level !== MASKED);
      const shade = item.film === wall ? 0.55 + 0.42 * Math.max(0, dot(item.normal, light)) : 0.98;
      const mean = values.reduce((sum, level) => sum + level, 0) / (values.length || 1);
      pen.fillStyle = pen.strokeStyle = `rgb(${colour(mean).map(channel => Math.round(shade * channel))})`;
      item.points.forEach(point => pen.lineTo(...pixel(point)));
      pen.closePath();
    } else {
      pen.fillStyle = pen.strokeStyle = "#111";
      pen.arc(...pixel(item.centre), 5, 0, 2 * Math.PI);
    }
    pen.fill();
    pen.stroke();
  }
}

function drawSlice(frame) {
  const [width, height] = [slice.width, slice.points.length / slice.width];
  const image = new ImageData(width, height), small = Object.assign(document.createElement("canvas"), { width, height });
  levelsOf(slice, frame).forEach((level, k) => {
    const row = height - 1 - Math.floor(k / width);
    image.data.set([...(level === MASKED ? [150, 150, 150] : colour(level)), 255], 4 * (row * width + k % width));
  });
  small.getContext("2d").putImageData(image, 0, 0);
  const side = corner => Math.hypot(...minus(slice.points[corner], slice.points[0]));
  const sides = [side(width - 1), side(width * (height - 1))].map((length, _, both) => Math.ceil(800 * length / Math.max(...both)));
  const canvas = Object.assign(element("slice"), { width: sides[0], height: sides[1] });
  canvas.getContext("2d").drawImage(small, 0, 0, ...sides);
}

const slider = element("frame");
function draw() {
  const frame = Number(slider.value);
  element("time").value = movie.labels[frame] ?? "";
  drawBody(frame);
  if (slice) drawSlice(frame);
}

let timer = null;
element("play").onclick = () => {
  const advance = () => {
    slider.value = (Number(slider.value) + 1) % movie.labels.length;
    draw();
  };
  timer = timer ? clearInterval(timer) : setInterval(advance, 70);
  element("play").textContent = timer ? "Pause" : "Play";
};
element("body").onpointermove = event => {
  if (!event.buttons) return;
  view.turn -= 0.01 * event.movementX;
  view.tilt = Math.max(-1.57, Math.min(1.57, view.tilt + 0.01 * event.movementY));
  drawBody(Number(slider.value));
};
element("scale").style.background = `linear-gradient(to right, ${STOPS.map(stop => `rgb(${stop})`)})`;
const range = film => `±${film.peak.toPrecision(3)}`;
element("legend").textContent = `The walls show the ${movie.quantity}, to ${range(wall)}`
  + (slice ? `, and the slice the total field, to ${range(slice)}` : "") + ". Colour follows the square root. Dots are probes.";
element("slice").hidden = !slice;
Object.assign(slider, { max: movie.labels.length - 1, value: movie.poster, oninput: draw });
draw();
