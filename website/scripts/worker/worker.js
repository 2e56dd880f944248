// The worker: it starts Pyodide and passes the page's requests to fdlib.book.browser.session.

import { download, downloadAll, Unavailable } from "./downloads.js";

/**
 * @import {Answer, Report, Request} from "./python.js"
 * @import {Group} from "./downloads.js"
 */

const HOME = new URL("../python/", self.location.href);
const MEANWHILE = "The sliders' stored settings work meanwhile.";

/** @param {Report} message */
const report = (message) => self.postMessage(message);

/** Files that have been asked for, by name. @type {Map<string, Promise<Blob>>} */
const files = new Map();

// Pyodide gets only these checked files. It cannot be told to wait for them in any other way.
self.fetch = async (address) => {
  const file = files.get(String(address).split("/").pop() ?? "");
  if (!file) throw new TypeError(`${address} is not part of the runtime`);
  return new Response(await file);
};

/**
 * Resolves when all have arrived.
 * @param {string} what
 * @param {Group[]} groups
 */
async function fetchGroups(what, groups) {
  let shown = -1;
  const started = downloadAll(groups, HOME, (received, total) => {
    const [done, size] = [received, total].map((bytes) => Math.round(bytes / 1e6));
    const text = `Downloading ${what}: ${done} of ${size} MB`;
    if (done !== shown) report({ progress: { text, share: received / total } });
    shown = done;
  });
  for (const [name, file] of started) files.set(name, file);
  await Promise.all(started.values());
  report({ progress: { text: `Starting ${what} (${shown} MB), which takes a few seconds…` } });
}

async function start() {
  /** @type {Record<string, Group>} */
  const groups = JSON.parse(
    await (await download(new URL("runtime.json", HOME), "no-cache")).text(),
  );
  const arrived = fetchGroups("Python", [groups.python, groups.scipy]);
  const booting = boot();
  booting.catch(() => {}); // if a download has failed, that is the fault to report
  await arrived;
  const pyodide = await booting;
  const library = await /** @type {Blob} */ (await files.get("fdlib.zip")).arrayBuffer();
  pyodide.unpackArchive(library, "zip");
  files.clear();
  /** @type {(request: string) => string} */
  const ask = pyodide
    .pyimport("fdlib.book.browser.session")
    .start((/** @type {string} */ output) => report({ output: JSON.parse(output) }));

  /** @type {(request: Request) => Promise<Answer>} */
  const answer = async (request) => {
    report({ computing: true });
    const { needs, ...outcome } = JSON.parse(ask(JSON.stringify(request)));
    if (!needs || needs in pyodide.loadedPackages) return outcome;
    await fetchGroups(needs, [groups[needs]]);
    await pyodide.loadPackage(needs, { messageCallback: () => {} });
    files.clear();
    report({ output: { type: "clear", text: "" } });
    return answer(request);
  };
  return answer;
}

async function boot() {
  try {
    self.importScripts(new URL("pyodide.js", HOME).href, new URL("pyodide.asm.js", HOME).href);
  } catch {
    throw new Unavailable(
      `Python could not be downloaded from ${HOME}. Check your connection, then try again.`,
    );
  }
  /** @type {typeof import("pyodide").loadPyodide} */
  const loadPyodide = Reflect.get(self, "loadPyodide");
  return loadPyodide({ indexURL: HOME.href, packages: ["scipy"] });
}

const ready = start();
ready.catch(() => {}); // it is reported to whoever asks first

self.onmessage = async (/** @type {MessageEvent<Request>} */ { data }) => {
  try {
    report({ answer: await (await ready)(data) });
  } catch (error) {
    const failure =
      error instanceof Unavailable
        ? `${error.message} ${MEANWHILE}`
        : `Python broke down (${String(error).trim().split("\n").pop()}), perhaps for lack of ` +
          "memory. It starts afresh, and your edits are kept.";
    report({ answer: { failure, restart: true } });
  }
};
