// The worker's downloads: counted for the progress bar, and checked against their hashes.

/**
 * @typedef {{title: string, base: string, bytes: number, files: Record<string, string>,
 *   folder?: string}} Group
 *   An entry of runtime.json: where its files are, their total size, and the SHA-256 of each.
 *   One that is no package names the folder in which Python looks for it.
 */

const fetchFromNetwork = self.fetch.bind(self);

/** A fault whose message tells the reader what to do. */
export class Unavailable extends Error {}

/**
 * @param {URL} address
 * @param {RequestCache} cache
 * @param {(bytes: number) => void} count
 */
export async function download(address, cache, count = () => {}) {
  const chunks = [];
  try {
    const response = await fetchFromNetwork(address, { cache });
    if (!response.ok || !response.body) throw new Error(`the server answered ${response.status}`);
    const reader = response.body.getReader();
    for (let part = await reader.read(); !part.done; part = await reader.read()) {
      chunks.push(part.value);
      count(part.value.length);
    }
  } catch (error) {
    throw new Unavailable(
      `Part of Python could not be downloaded: ${address} did not arrive ` +
        `(${error instanceof Error ? error.message : error}). Check your connection, and that ` +
        `nothing blocks ${address.host}, then try again.`,
    );
  }
  const type = address.pathname.endsWith(".wasm") ? "application/wasm" : "";
  return new Blob(chunks, { type });
}

/**
 * `crypto.subtle` is missing on a classroom's plain http, so the check is the one built into fetch.
 * @param {Blob} content
 * @param {string} sha256 In hexadecimal.
 */
async function hasHash(content, sha256) {
  const bytes = (sha256.match(/../g) ?? []).map((pair) => Number.parseInt(pair, 16));
  const integrity = `sha256-${btoa(String.fromCharCode(...bytes))}`;
  const address = URL.createObjectURL(content);
  try {
    await fetchFromNetwork(address, { integrity });
    return true;
  } catch {
    return false;
  } finally {
    URL.revokeObjectURL(address);
  }
}

/**
 * @param {URL} address
 * @param {string} sha256
 * @param {(bytes: number) => void} count
 */
async function verified(address, sha256, count) {
  // The second try passes over a stale or damaged copy in the browser's cache.
  for (const cache of /** @type {const} */ (["default", "reload"])) {
    const content = await download(address, cache, count);
    if (await hasHash(content, sha256)) return content;
  }
  throw new Unavailable(
    `${address} does not have the SHA-256 hash that it should, so it was not used. It may have ` +
      "been damaged or altered on the way. Try again or on another network; if this goes on, " +
      "tell the site's owner.",
  );
}

/**
 * Start every download of some groups at once.
 * @param {Group[]} groups
 * @param {URL} home
 * @param {(received: number, total: number) => void} progress
 * @returns {Map<string, Promise<Blob>>}
 */
export function downloadAll(groups, home, progress) {
  const total = groups.reduce((sum, group) => sum + group.bytes, 0);
  let received = 0;
  /** @param {number} bytes */
  const count = (bytes) => {
    received += bytes;
    progress(Math.min(received, total), total);
  };
  count(0);
  return new Map(
    groups.flatMap(({ base, files }) =>
      Object.entries(files).map(([name, sha256]) => [
        name,
        verified(new URL(name, new URL(base, home)), sha256, count),
      ]),
    ),
  );
}
