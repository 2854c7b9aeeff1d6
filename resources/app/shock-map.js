// The map beside a change: it shows what was chosen, and a click on it chooses.
import { ask, Refused } from "filiera/app/client.js";
import { isGiven, read } from "filiera/app/fields.js";
import { listOf, oneOrList, select } from "filiera/app/inputs.js";
import { nearestTo, positionLabel, spotOf } from "filiera/app/spots.js";
import { add } from "filiera/dom.js";
import { capitalised, fixed, joined, levelName, whole } from "filiera/format.js";
import { gatewayName } from "filiera/freight.js";
import { map } from "filiera/map.js";
import { LEVELS } from "filiera/places.js";
import { railways } from "filiera/roads.js";
import { note } from "filiera/router.js";

const MOVE_THE_END = "Click elsewhere to move its end.";
const km = (length) => `${length < 100 ? fixed(length, 1) : whole(length)} km`;
const pointOf = ({ lon, lat }) => [lon, lat];
const positionsOn = (links) => links.flatMap(({ from, to }) => [from, to]).map(([lon, lat]) => ({ lon, lat }));
const positionsOfSelected = (links) => positionsOn(links.filter(({ selected }) => selected));
const isOnMap = (spot) => spot.lon !== undefined;
const bothEnds = (shock) => [0, 1].every((at) => isGiven(shock, { key: "between", at }));

function withSelected(roads, codes) {
  const chosen = new Set(codes);
  return roads.map((road) => ({ ...road, selected: road.links.some((code) => chosen.has(code)) }));
}

/** With the `items` taken out if they are there, and otherwise added. */
function toggled(list, items) {
  const others = list.filter((item) => !items.includes(item));
  return others.length < list.length ? others : [...list, ...items];
}

/** Where the model puts a stretch or a new link: see filiera.app.sketch. A refusal is shown with the sentence, and not here. */
function sketchOf(shock) {
  const between = bothEnds(shock) ? shock.between : undefined;
  const asked = shock.road
    ? { kind: "transport", modes: "road", road: shock.road, between }
    : ["link", "service"].includes(shock.kind) && between && { between, modes: listOf(shock.modes) };
  return asked ? ask("/sketch", asked).catch((error) => (error instanceof Refused ? null : Promise.reject(error))) : null;
}

/** The two ends of a stretch or of a new link: where they are, and which one the next click sets. */
function endsOf(shock, kind, everywhere) {
  const fields = kind.fields.filter(({ key }) => key === "between");
  const spots = fields.map((field) => (isGiven(shock, field) ? spotOf(listOf(read(shock, field))[0], everywhere) : {}));
  const markers = spots.filter(isOnMap).map(({ lon, lat, name }) => ({ lon, lat, name, kind: "An end", selected: true }));
  return { spots, markers, next: fields.find((field) => !isGiven(shock, field)) ?? fields[1] };
}

function someLinks(shock, kind, { roads, pick }) {
  const chosen = listOf(shock.links);
  const links = withSelected(roads, chosen);
  const onLink = (link) => {
    const left = toggled(chosen, link.links);
    pick(kind.fields[0], left.length ? left : undefined);
  };
  return {
    hint: chosen.length ? "Click another piece of road to add it." : "Click a road. Zoom in to tell them apart.",
    links, linkUnit: "lorries a day", onLink, look: positionsOfSelected(links),
  };
}

function numberedRoad(shock, kind, { roads, everywhere, pick }, sketch) {
  const { markers, next } = endsOf(shock, kind, everywhere);
  const links = withSelected(roads, sketch?.links);
  // A few pixels are many km, so a click means the road's nearest junction.
  const onPosition = async (position) => {
    const wholeRoad = await sketchOf({ road: shock.road });
    const junctions = positionsOfSelected(withSelected(roads, wholeRoad?.links));
    if (junctions.length) pick(next, positionLabel(nearestTo(position, junctions)));
  };
  return {
    hint: bothEnds(shock) ? MOVE_THE_END : next.at ? "Click where the stretch ends." : "For a stretch of it, click where that starts.",
    lengths: sketch && `${bothEnds(shock) ? "The stretch" : "The whole road"} is ${km(sketch.km)} long, and is yellow on the map.`,
    links, linkUnit: "lorries a day", markers, onPosition, onLink: (_, position) => onPosition(position), onMarker: onPosition,
    look: positionsOfSelected(links),
  };
}

function newLink(shock, kind, { roads, rails, everywhere, pick, level }, sketch) {
  const { spots, markers, next } = endsOf(shock, kind, everywhere);
  const drawn = markers.length === 2 ? [{ name: "The new link", from: pointOf(spots[0]), to: pointOf(spots[1]), selected: true }] : [];
  const ways = (sketch?.ways ?? []).map((way) => ({ ...way, spot: spots[way.end] }));
  const dashed = ways.filter(({ spot }) => isOnMap(spot)).map((way) => ({ name: `The way to the network, ${km(way.km)}`, from: pointOf(way.spot), to: way.to, dashed: true }));
  const added = joined(ways.map((way) => `${km(way.km)} from ${way.spot.name.replace(/^Near/, "near")}`));
  const shown = {
    hint: bothEnds(shock) ? MOVE_THE_END : next.at ? "Click where it ends." : "Click where it starts.", markers, look: drawn.length ? positionsOn([...drawn, ...dashed]) : markers,
    lengths: sketch && `The straight line is ${km(sketch.km)}.${added && ` The way to the network is added, and dashed on the map: ${added}.`}`,
  };
  if (!next.exact) return { ...shown, links: drawn, areas: everywhere.at(level), onPlace: (place) => pick(next, place.code) };
  const onPosition = (position) => pick(next, positionLabel(position));
  const existing = { road: roads, rail: rails, combined: rails }[listOf(shock.modes)[0]] ?? [];
  const network = existing.map(({ name, road, from, to }) => ({ name, road, from, to }));
  return { ...shown, links: [...network, ...dashed, ...drawn], onPosition, onLink: (_, position) => onPosition(position) };
}

function someGateway(shock, kind, { gateways, pick }) {
  const markers = gateways.map(({ key, lon, lat, border }) => ({ key, lon, lat, name: gatewayName(key), kind: border ? "Border crossing" : "Port", selected: key === shock.gateway }));
  return { hint: "Click a port or a border crossing.", markers, onMarker: (marker) => pick(kind.fields[0], marker.key) };
}

function somePlaces(shock, field, { everywhere, pick, level }) {
  const chosen = listOf(read(shock, field));
  const spots = chosen.map((label) => spotOf(label, everywhere)).filter(isOnMap);
  const several = field.type === "places";
  return {
    hint: several ? (chosen.length ? "Click another place to add it." : "Click a place, unless it happens everywhere.") : "Click a place.",
    areas: everywhere.at(level), selected: spots.at(-1)?.place,
    markers: spots.length > 1 ? spots.map(({ lon, lat, name }) => ({ lon, lat, name, kind: "Chosen", selected: true })) : [],
    onPlace: (place) => pick(field, several ? oneOrList(toggled(chosen, [place.code])) : place.code),
  };
}

/** The options of `map`, with a `hint` and maybe a sentence on `lengths`; or nothing, for a change that has no place. */
function pointing(shock, kind, context, sketch) {
  if (kind.fields[0].type === "road") return (shock.road ? numberedRoad : someLinks)(shock, kind, context, sketch);
  if (kind.fields[0].key === "between") return newLink(shock, kind, context, sketch);
  if (kind.fields[0].key === "gateway") return someGateway(shock, kind, context);
  const field = kind.fields.find(({ type }) => type.startsWith("place"));
  return field ? somePlaces(shock, field, context) : null;
}

/**
 * Returns {update, lengths}. `update` draws the map again if what it shows has changed, and with `look` it zooms in on
 * a road that was chosen. `lengths` is an element that says how long that is.
 */
export function shockMap(parent, shock, name, context) {
  const lengths = add(null, "small.lengths", { role: "status" });
  let { level } = context;
  let shown;

  function levelMenu(bar) {
    const onchange = (event) => {
      level = event.target.value;
      update({ look: false });
    };
    select(bar, LEVELS.map((one) => [one, capitalised(levelName(one))]), level, { name: `${name}-level`, ariaLabel: "Places on the map", onchange });
  }

  async function update({ look, first }) {
    const kind = context.kind();
    const wanted = JSON.stringify([kind.label, level, ...["zone", "zones", "through", "between", "links", "road", "gateway", "modes"].map((key) => shock[key])]);
    if (wanted === shown) return;
    shown = wanted;
    parent.ariaBusy = "true";
    lengths.textContent = "";
    const [sketch, rails] = await Promise.all([sketchOf(shock), shock.kind === "link" ? railways() : []]);
    if (wanted !== shown) return;
    const options = pointing(shock, kind, { ...context, level, rails }, sketch);
    lengths.textContent = options?.lengths ?? "";
    // The old map stays until the new one is ready, so that nothing flickers.
    const fresh = add(parent, "div.coming");
    if (options) {
      const close = look && options.look?.length ? options.look : undefined;
      if (close && !first) note({ [name]: null });
      const bar = add(fresh, "div.map-bar", add(null, "p", options.hint));
      if (options.areas && LEVELS.length > 1) levelMenu(bar);
      await map(add(fresh, "div.drawn"), { ...options, name, height: 430, look: close });
    }
    if (wanted !== shown) return fresh.remove();
    const focused = parent.contains(document.activeElement) && document.activeElement;
    for (const old of [...parent.children]) if (old !== fresh) old.remove();
    fresh.className = "";
    parent.ariaBusy = null;
    if (focused) (fresh.querySelector(`[name="${focused.getAttribute("name")}"]`) ?? fresh.querySelector(".map"))?.focus({ preventScroll: true });
  }

  return { update, lengths };
}
