// Where things lie on the page's maps, in km east and south of the study's middle.
import { pack, remembered } from "filiera/data.js";
import { extent } from "filiera/lists.js";
import { LEVELS, places } from "filiera/places.js";

const RADIANS = Math.PI / 180;
const EARTH_KM = 6371;
const quantile = (values, share) => values.toSorted((a, b) => a - b)[Math.floor(share * (values.length - 1))];

/** Lambert's azimuthal equal-area projection: (lon, lat) to [x, y]. The documents' maps have the same, in `charts.py`. */
export const projection = remembered(async () => {
  const finest = (await places()).at(LEVELS.at(-1));
  const [lon0, lat0] = ["lon", "lat"].map((axis) => quantile(finest.map((place) => place[axis]), 0.5) * RADIANS);
  return (lon, lat) => {
    const [east, north] = [lon * RADIANS - lon0, lat * RADIANS];
    const k = EARTH_KM * Math.sqrt(2 / (1 + Math.sin(lat0) * Math.sin(north) + Math.cos(lat0) * Math.cos(north) * Math.cos(east)));
    return [k * Math.cos(north) * Math.sin(east), -k * (Math.cos(lat0) * Math.sin(north) - Math.sin(lat0) * Math.cos(north) * Math.cos(east))];
  };
});

export function boxOf(points) {
  const [[left, right], [top, bottom]] = [0, 1].map((axis) => extent(points.map((point) => point[axis])));
  return [[left, top], [right, bottom]];
}

/** A function from a place of the level to {point, box, path}. With no boundary it has no path. */
export const shapesAt = remembered(async (level) => {
  const [project, outlines] = await Promise.all([projection(), pack(`shapes/${level}`)]);
  const ring = (steps) => {
    const points = [];
    for (let i = 0, lon = 0, lat = 0; i < steps.length; i += 2) points.push(project((lon += steps[i]) / 1000, (lat += steps[i + 1]) / 1000));
    return points;
  };
  return remembered((place) => {
    const point = project(place.lon, place.lat);
    const rings = outlines?.[place.index]?.map(ring);
    if (!rings) return { point, box: [point, point] };
    const path = rings.map((points) => `M${points.map(([x, y]) => `${x.toFixed(2)} ${y.toFixed(2)}`).join(" ")}Z`).join("");
    return { point, path, box: boxOf(rings.flat()) };
  });
});

/** The box around the shapes, but for a few far off, such as lands overseas. */
export function mainland(shapes) {
  const [x, y] = [0, 1].map((axis) => quantile(shapes.map(({ point }) => point[axis]), 0.5));
  const away = ({ point }) => Math.hypot(point[0] - x, point[1] - y);
  const limit = Math.max(1500, 2.8 * quantile(shapes.map(away), 0.75));
  return boxOf(shapes.filter((shape) => away(shape) <= limit).flatMap(({ box }) => box));
}

export function distanceToLine([x, y], [x1, y1], [x2, y2]) {
  const [dx, dy] = [x2 - x1, y2 - y1];
  const along = Math.min(1, Math.max(0, ((x - x1) * dx + (y - y1) * dy) / (dx * dx + dy * dy || 1)));
  return Math.hypot(x - x1 - along * dx, y - y1 - along * dy);
}
