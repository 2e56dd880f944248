// Unpack the scenes that website/page/store.py writes.

import { loadData } from "../dom.js";

/**
 * @typedef {[number, number]} Limits
 * @typedef {{title: string, xlabel: string, ylabel: string, xlim: Limits, ylim: Limits,
 *   equal: boolean, xlog: boolean, legend: [string, string, string][]}} Frame
 * @typedef {(number | null)[]} Values Null is a gap.
 * @typedef {{kind: string, color: string, label: string, texts: string[], x: Values, y: Values}} Series
 * @typedef {{entry: object, frame: Frame, series: Series[]}} PanelData Equal panels share an `entry`.
 * @typedef {{panels: PanelData[], readouts: [string, string][], warnings: string[], error: string,
 *   listings: [string, string][]}} Scene
 */

const GAP = 65535;

/** @param {string} base64 */
export function decoded(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

/**
 * The stored scenes of one explorer, by number.
 * @param {string} address
 */
export async function loadScenes(address) {
  const deflated = new Blob([decoded(await loadData(address))]).stream();
  const stream = deflated.pipeThrough(new DecompressionStream("deflate"));
  return unpack(new Uint8Array(await new Response(stream).arrayBuffer()));
}

/**
 * A scene that Python has just computed.
 * @param {string} base64
 */
export function readScene(base64) {
  return unpack(decoded(base64))(0);
}

/**
 * A message in place of the panels.
 * @param {string} error
 * @returns {Scene}
 */
export function refusal(error) {
  return { panels: [], readouts: [], warnings: [], error, listings: [] };
}

/**
 * @param {Uint8Array} block
 * @returns {(state: number) => Scene}
 */
function unpack(block) {
  const split = block.indexOf(10);
  const { pool, states } = JSON.parse(new TextDecoder().decode(block.subarray(0, split)));
  const bytes = block.subarray(split + 1);

  /** @type {(number: number) => Values} */
  const array = (number) => {
    const entry = pool[number];
    if (Array.isArray(entry)) return entry;
    const { count, first, last, low, step, at } = entry;
    const values = new Array(count);
    if (at === undefined) {
      for (let i = 0; i < count; i++) values[i] = first + ((last - first) * i) / (count - 1);
      return values;
    }
    for (let i = 0, slope = 0, level = 0; i < count; i++) {
      slope = (slope + bytes[at + i] + 256 * bytes[at + count + i] - 128) & 0xffff;
      level = (level + slope) & 0xffff;
      values[i] = level === GAP ? null : low + level * step;
    }
    return values;
  };

  /** @type {(numbers: number[]) => Series} */
  const marks = ([style, x, y]) => ({ ...pool[style], x: array(x), y: array(y) });

  /** @type {(number: number) => PanelData} */
  const panel = (number) => {
    const [frame, series] = pool[number];
    return { entry: pool[number], frame: pool[frame], series: series.map(marks) };
  };

  return (state) => {
    const [panels, readouts, warnings, error, numbers] = states[state];
    const listings = numbers.map((/** @type {number} */ number) => pool[number]);
    return { panels: panels.map(panel), readouts, warnings, error, listings };
  };
}
