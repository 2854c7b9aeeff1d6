// The study, and its packs of data. filiera.report.page.packs writes them.
export const STUDY = JSON.parse(document.getElementById("study").textContent);

const holders = new Map([...document.querySelectorAll("script[data-pack]")].map((holder) => [holder.dataset.pack, holder]));

export const hasPack = (name) => holders.has(name);

/** A function that works out its answer once for each argument. */
export function remembered(work) {
  const answers = new Map();
  return (key) => {
    if (!answers.has(key)) answers.set(key, work(key));
    return answers.get(key);
  };
}

/** A pack, or null if the study has none of that name. Callers share it, and must not change it. */
export const pack = remembered(async (name) => (hasPack(name) ? unpack(holders.get(name).textContent) : null));

/** Data frames come back as lists of rows, and numpy's arrays as flat Float32Arrays. */
export async function unpack(text) {
  const letters = atob(text);
  const zipped = new Uint8Array(letters.length);
  for (let i = 0; i < zipped.length; i++) zipped[i] = letters.charCodeAt(i);
  const stream = new Blob([zipped]).stream().pipeThrough(new DecompressionStream("gzip"));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
  const end = bytes.indexOf(0);
  const revived = (value) => {
    if (value === null || typeof value !== "object") return value;
    if (Array.isArray(value)) return value.map(revived);
    if (value.$floats) return floats(bytes.subarray(end + 1 + value.$floats[0]), value.$floats[1]);
    if (value.$columns) return rowsOf(value.$columns);
    return Object.fromEntries(Object.entries(value).map(([key, part]) => [key, revived(part)]));
  };
  return revived(JSON.parse(new TextDecoder().decode(bytes.subarray(0, end))));
}

function floats(planes, count) {
  const words = new Uint32Array(count);
  for (let i = 0; i < count; i++) words[i] = (planes[i] << 8) | (planes[count + i] << 16) | (planes[2 * count + i] << 24);
  return new Float32Array(words.buffer);
}

function rowsOf(columns) {
  const pairs = Object.entries(columns);
  return (pairs[0]?.[1] ?? []).map((_, i) => Object.fromEntries(pairs.map(([key, values]) => [key, values[i]])));
}
