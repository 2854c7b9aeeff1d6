// A map of places, with any links and markers on it.
import { add, addSvg } from "filiera/dom.js";
import { capitalised, number } from "filiera/format.js";
import { boxOf, distanceToLine, inverseProjection, land, mainland, projection, shapesAt } from "filiera/geometry.js";
import { classes, legend } from "filiera/legend.js";
import { largest } from "filiera/lists.js";
import { BLANK, drawAreas, drawLinks, drawNames, drawPins, pinsOf } from "filiera/map-layers.js";
import { LEVELS, lineage, places } from "filiera/places.js";
import { shortName } from "filiera/roads.js";
import { zoomable } from "filiera/zoom.js";

const CONTINENT = 0.3; // pixels a km, below which wide links would hide each other
const NEAR = 12; // pixels within which a click meets a link or a point
const SMALL = 24; // pixels of height, below which a place's name would hide its outline
const LEADERS = 3; // the places with the largest figures, which are named before the most populous
const MANY = 400; // places; among more, the leaders are villages that tell nobody where they are on the map
const LONGEST_NAME = 24; // letters; a longer name would lie across several other places

/** Of a long name in two languages, the first. */
function nameOnMap(place) {
  const name = shortName(place.name);
  return name.length > LONGEST_NAME ? name.split("/")[0] : name;
}

/** {box, margin}: the km that a map shows at first, and the pixels to leave around them. */
async function extentOf({ areas, fit, around }) {
  const [{ at }, project, shapeOf, coasts] = await Promise.all([places(), projection(), shapesAt(areas[0].level), land()]);
  const pointOf = ({ lon, lat }) => project(lon, lat);
  const spots = (items) => ({ box: mainland(items.map(pointOf).map((point) => ({ point, box: [point, point] }))), margin: 70 });
  if (fit) return { box: boxOf(fit.flatMap((item) => (item.level === areas[0].level ? shapeOf(item).box : [pointOf(item)]))), margin: 110 };
  const holder = around ?? (areas.every(({ parent }) => parent === areas[0].parent) && areas[0].parent);
  const outline = holder && (await shapesAt(holder.level))(holder);
  if (outline?.path) return { box: outline.box, margin: 30 };
  if (around) return spots(at(LEVELS.at(-1)).filter((place) => lineage(place).includes(around)));
  if (areas.length < at(areas[0].level).length) return { box: mainland(areas.map(shapeOf)), margin: areas.some((place) => shapeOf(place).path) ? 20 : 70 };
  return coasts.length ? { box: mainland(coasts), margin: 20 } : spots(at(LEVELS.at(-1)));
}

/** A camera on some points, with room around them, and never further off than `home`. */
function closeTo(points, home, pixels) {
  const [from, to] = boxOf(points);
  const span = Math.max(to[0] - from[0], to[1] - from[1], 60);
  return { x: (from[0] + to[0]) / 2, y: (from[1] + to[1]) / 2, scale: Math.max(home.scale, pixels / (2.5 * span)) };
}

function nearest(items, pixelsAway) {
  let [found, least] = [undefined, NEAR];
  for (const item of items) {
    const away = pixelsAway(item);
    if (away < least) [found, least] = [item, away];
  }
  return found;
}

/**
 * Places: `areas`, all of one level (by default the top one); `value(place)` colours them, in
 * `unit`, about zero if `diverging`; `blank` is the key's word for those with no value;
 * `selected` is a place; `onPlace(place, position)` hears of a click.
 * Links: each {from: [lon, lat], to, name, road, value, selected, dashed}, in `linkUnit`; `onLink(link, position)`.
 * Markers: each {lon, lat, name, value, kind, colour, selected}, in `markerUnit`; `onMarker(marker)`.
 * One may have its own `text` for the pointer, and `named: false` keeps its name off the map.
 * `markerKinds` orders their legend. `onPosition(position)` hears of any other click. A position is {lon, lat}.
 * The map frames the place `around`, or else the places or positions in `fit`; `look` lists some to zoom
 * in on from there. `names` are the places to name, the foremost first, and `label(place)` is what pointing at one says.
 */
export async function map(holder, options) {
  const everywhere = await places();
  const { name = "map", areas = everywhere.at(LEVELS[0]), value, unit = "", links = [], linkUnit = "", markers = [], markerUnit = "" } = options;
  const [project, positionOf, shapeOf] = await Promise.all([projection(), inverseProjection(), shapesAt(areas[0].level)]);
  const finest = everywhere.at(LEVELS.at(-1));
  const pointOf = ({ lon, lat }) => project(lon, lat);

  const { box, margin } = await extentOf({ ...options, areas });
  const [across, down] = [0, 1].map((axis) => Math.max(box[1][axis] - box[0][axis], 20));
  const width = holder.clientWidth || 560;
  const height = Math.round(Math.max(Math.min(0.8 * width, 340), Math.min(options.height ?? 560, (width * down) / across + 30)));
  const home = { x: (box[0][0] + box[1][0]) / 2, y: (box[0][1] + box[1][1]) / 2, scale: Math.min((width - margin) / across, (height - margin) / down) };
  const first = options.look ? closeTo(options.look.map(pointOf), home, Math.min(width, height)) : home;

  const frame = add(holder, "div.map", { tabIndex: 0, role: "application", ariaLabel: "Map. Arrow keys move it, plus and minus zoom, and Enter picks what is in the middle." });
  frame.setAttribute("name", name);
  const svg = addSvg(frame, "svg", { width, "font-size": 12, fill: "#1c2733" });
  const pane = addSvg(svg, "svg", { width, height });
  addSvg(pane, "rect", { width, height, fill: "#f8fafc" });
  const [ground, overlay] = [addSvg(pane, "g", { "fill-rule": "evenodd" }), addSvg(pane, "g")];
  addSvg(pane, "path", { class: "crosshair", d: `M${width / 2 - 9} ${height / 2}h18m-9 -9v18`, stroke: "#1c2733", visibility: "hidden", "pointer-events": "none" });
  const readout = add(frame, "p.readout", { role: "status" });

  const keys = [];
  const valued = value ? areas.filter((place) => Number.isFinite(value(place))) : [];
  const colours = value && classes(valued.length ? valued.map(value) : [0], options.diverging);
  const beyond = valued.map(pointOf).filter(([x, y]) => Math.abs(x - home.x) * home.scale > width / 2 || Math.abs(y - home.y) * home.scale > height / 2).length;
  const blank = options.blank && areas.some((place) => place !== options.selected && !Number.isFinite(value(place))) ? [{ fill: BLANK, text: options.blank }] : [];
  if (colours) keys.push({ title: capitalised(unit), entries: [...colours.entries, ...blank], note: beyond > 0 && `${beyond} more ${beyond > 1 ? "places lie" : "place lies"} beyond this frame.` });
  const fill = (place) => (colours && Number.isFinite(value(place)) ? colours.colour(value(place)) : null);
  const drawn = await drawAreas(ground, { areas, shapeOf, fill, selected: options.selected, dots: finest.map(pointOf), faint: links.length > 100, plain: !value && !options.onPlace });
  const lines = links.map((link) => ({ link, from: project(...link.from), to: project(...link.to) }));
  if (lines.length) keys.push({ title: capitalised(linkUnit), entries: drawLinks(ground, lines, lines.length > 5000 && first.scale < CONTINENT ? 5 : 8) });
  const pins = pinsOf(markers, pointOf);
  const kinds = new Map(pins.map(({ marker, shape, fill }) => [marker.kind, { shape, fill, text: marker.kind ?? "" }]));
  keys.push({ title: markerUnit && `Markers are sized by ${markerUnit}`, entries: (options.markerKinds ?? [...kinds.keys()]).map((kind) => kinds.get(kind)).filter(Boolean) });
  const full = height + legend(addSvg(svg, "g", { transform: `translate(0 ${height})` }), keys.filter(({ entries }) => entries.length), width);
  svg.setAttribute("height", full);
  svg.setAttribute("viewBox", `0 0 ${width} ${full}`);

  const tag = (place) => ({ name: nameOnMap(place), point: pointOf(place), centred: lines.length > 0 || (place.level === areas[0].level && Boolean(shapeOf(place).path)) });
  const leaders = areas.length > MANY ? [] : largest(valued, (place) => Math.abs(value(place)), LEADERS);
  const populous = largest(value || !lines.length ? areas : finest, (place) => place.population);
  const towns = (options.names ?? [...leaders, ...populous]).map(tag).filter((town) => town.name.length <= LONGEST_NAME);
  const namedPins = pins.filter(({ marker }) => marker.named !== false);
  const numbered = largest(lines.filter(({ link }) => link.road), ({ link }) => (link.selected ? Number.MAX_VALUE : Math.abs(link.value ?? 0)));
  const isSmall = ({ box: [from, to] }) => (to[1] - from[1]) * first.scale < SMALL;
  const chosenTag = (place) => (place.level === areas[0].level && isSmall(shapeOf(place)) ? { ...tag(place), centred: false } : tag(place));
  const labels = {
    names: [...(options.selected && !options.around ? [chosenTag(options.selected)] : []), ...pins.filter(({ marker }) => marker.selected), ...namedPins.slice(0, 8), ...towns.slice(0, 4), ...namedPins, ...towns],
    numbers: numbered.map(({ link, from, to }) => ({ name: link.road, point: [(from[0] + to[0]) / 2, (from[1] + to[1]) / 2], centred: true })),
  };
  let camera;
  const toPixel = ([east, south]) => [width / 2 + (east - camera.x) * camera.scale, height / 2 + (south - camera.y) * camera.scale];
  const onMove = (moved) => {
    camera = moved;
    ground.setAttribute("transform", `translate(${toPixel([0, 0])}) scale(${camera.scale})`);
    overlay.replaceChildren();
    drawPins(overlay, pins, toPixel);
    drawNames(overlay, labels, toPixel, width, height);
  };

  const said = (text, figure, inUnit) => (Number.isFinite(figure) ? `${text}: ${number(figure)} ${inUnit}` : text);
  const find = (at) => {
    if (at[1] > height) return null;
    const km = [camera.x + (at[0] - width / 2) / camera.scale, camera.y + (at[1] - height / 2) / camera.scale];
    const position = positionOf(km);
    const picking = (handler, item) => handler?.bind(null, item, position) ?? options.onPosition?.bind(null, position);
    const from = (point) => Math.hypot(point[0] - km[0], point[1] - km[1]) * camera.scale;
    const marker = nearest(pins, ({ point }) => from(point))?.marker;
    if (marker) return { text: marker.text ?? said(marker.name, marker.value, markerUnit), pick: picking(options.onMarker, marker) };
    const link = nearest(lines, (item) => distanceToLine(km, item.from, item.to) * camera.scale + NEAR / 2)?.link;
    if (link) return { text: said(link.name, link.value, linkUnit), pick: picking(options.onLink, link) };
    const { left, top, width: shown } = svg.getBoundingClientRect();
    const under = document.elementFromPoint(left + (at[0] * shown) / width, top + (at[1] * shown) / width);
    const place = drawn.get(under) ?? nearest(areas.filter((area) => !shapeOf(area).path), (area) => from(shapeOf(area).point));
    return place ? { text: said(options.label?.(place) ?? place.name, value?.(place), unit), pick: picking(options.onPlace, place) } : { pick: picking() };
  };
  const onPoint = (at) => {
    const found = find(at);
    readout.textContent = found?.text ?? "";
    svg.style.cursor = found?.pick ? "pointer" : "grab";
    return found;
  };
  svg.onpointerleave = (event) => event.pointerType === "mouse" && (readout.textContent = "");
  zoomable(frame, svg, { name, width, height, home, first, onMove, onPoint, onPick: (at) => onPoint(at)?.pick?.() });
}
