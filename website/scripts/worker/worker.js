// The worker: it starts Pyodide and passes the page's requests to website.page.session.

import { download, downloadAll, Unavailable } from "./downloads.js";

/**
 * @import {Answer, Report, Request} from "./python.js"
 * @import {Group} from "./downloads.js"
 */

/** A copy of this script, which python.js may start in its place, is told where the script is. */
const HOME = new URL("../python/", Reflect.get(self, "copyOf") ?? self.location.href);
const MEANWHILE = "The sliders' stored settings work meanwhile.";

/** @param {Report} message */
const report = (message) => self.postMessage(message);

/** Files that have been asked for, by name. @type {Map<string, Promise<Blob>>} */
const files = new Map();

/** @param {string} name */
const file = (name) =>
  files.get(name) ?? Promise.reject(new TypeError(`the runtime has no ${name}`));

// Pyodide gets only these checked files. It cannot be told to wait for them in any other way.
self.fetch = async (address) => new Response(await file(String(address).split("/").pop() ?? ""));

// Pyodide leaves out a WebAssembly feature that crashes Safari 18 on an iPad, if the platform says
// "iPad". But an iPad says "MacIntel", and a worker cannot tell it from a Mac, which loses nothing.
if (navigator.platform === "MacIntel" && !/Chrome\/|Firefox\//.test(navigator.userAgent)) {
  Object.defineProperty(navigator, "platform", { value: "iPad" });
}

/**
 * Resolves when all have arrived.
 * @param {Group[]} groups The first gives its title to the whole.
 */
async function fetchGroups(groups) {
  const what = groups[0].title;
  let shown = -1;
  const started = downloadAll(groups, HOME, (received, total) => {
    const [done, size] = [received, total].map((bytes) => Math.round(bytes / 1e6));
    const text = `Downloading ${what}${size ? `: ${done} of ${size} MB` : "…"}`;
    if (done !== shown) report({ progress: { text, share: received / total } });
    shown = done;
  });
  for (const [name, file] of started) files.set(name, file);
  await Promise.all(started.values());
  const text = `Starting ${what} (${shown} MB), which takes a few seconds…`;
  if (shown) report({ progress: { text } });
}

async function boot() {
  // From memory, because a server may give a script a type for which it would be refused.
  for (const name of ["pyodide.js", "pyodide.asm.js"]) {
    const address = URL.createObjectURL(new Blob([await file(name)], { type: "text/javascript" }));
    self.importScripts(address);
    URL.revokeObjectURL(address);
  }
  /** @type {typeof import("pyodide").loadPyodide} */
  const loadPyodide = Reflect.get(self, "loadPyodide");
  return loadPyodide({ indexURL: HOME.href, packages: ["numpy"] });
}

async function start() {
  /** What is left after the first two is fetched when code needs it. @type {Record<string, Group>} */
  const { python, numpy, ...absent } = JSON.parse(
    await (await download(new URL("runtime.json", HOME), "no-cache")).text(),
  );
  await fetchGroups([python, numpy]);
  const pyodide = await boot();
  const library = pyodide.pyimport("os").getcwd();
  pyodide.unpackArchive(await (await file("fdlib.zip")).arrayBuffer(), "zip");
  files.clear();
  /** @type {(request: string) => string} */
  const ask = pyodide
    .pyimport("website.page.session")
    .start((/** @type {string} */ output) => report({ output: JSON.parse(output) }));

  /** @param {string} name Of a package, or of a file that has a folder to go into. */
  const install = async (name) => {
    const { folder } = absent[name];
    await fetchGroups([absent[name]]);
    if (folder) {
      const content = new Uint8Array(await (await file(name)).arrayBuffer());
      pyodide.FS.mkdirTree(`${library}/${folder}`);
      pyodide.FS.writeFile(`${library}/${folder}/${name}`, content);
    } else {
      await pyodide.loadPackage(name, { messageCallback: () => {} });
    }
    files.clear();
    delete absent[name];
  };

  /** @type {(request: Request) => Promise<Answer>} */
  const answer = async (request) => {
    report({ computing: true });
    const text = JSON.stringify({ ...request, absent: Object.keys(absent) });
    const { needs, ...outcome } = JSON.parse(ask(text));
    if (!needs) return outcome;
    report({ output: { type: "clear", text: "" } });
    for (const name of needs) await install(name);
    return answer(request);
  };
  return answer;
}

const ready = start();
ready.catch(() => {}); // it is reported to whoever asks first

self.onmessage = async (/** @type {MessageEvent<Request>} */ { data }) => {
  let answer;
  try {
    answer = await ready;
    report({ answer: await answer(data) });
  } catch (error) {
    if (error instanceof Unavailable) {
      // A Python that has started is still good for whatever does not need the missing part.
      return report({ answer: { failure: `${error.message} ${MEANWHILE}`, restart: !answer } });
    }
    const failure =
      `Python broke down (${String(error).trim().split("\n").pop()}), perhaps for lack of ` +
      "memory. It starts afresh, and your edits are kept.";
    report({ answer: { failure, restart: true } });
  }
};
