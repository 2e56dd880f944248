// The page's side of the one worker that runs Python. It starts at the first request.

import { STATIC } from "../dom.js";
import { Status } from "./status.js";

/**
 * @typedef {{cells?: [string, string][], explorer?: number, settings?: (number | string)[],
 *   listen?: boolean, bench?: object}} Request
 *   As website/page/session.py describes it.
 * @typedef {{type: string, text: string, cell?: number | null, number?: number, scene?: string}} Output
 * @typedef {{scene?: string, sounds?: string, fault?: Output, failure?: string, stopped?: boolean, restart?: boolean,
 *   bench?: object}} Answer
 *   A fault is the code's; a failure is Python's own.
 * @typedef {{request: Request, answer: Promise<Answer>, finish: (answer: Answer) => void,
 *   output: (output: Output) => void, abandoned?: boolean}} Job
 * @typedef {{text: string, share?: number}} Progress
 * @typedef {{progress?: Progress, computing?: boolean, output?: Output, answer?: Answer}} Report
 */

const PATIENCE = 4000; // ms for which an abandoned job may keep Python busy
const FROM_FILE =
  "Python cannot start in a page that was opened as a file (file://). Run “make serve” in the " +
  "repository, or “python -m http.server” in the site's folder, and open the address that it " +
  "prints. The sliders' stored settings work meanwhile.";
const NO_WORKER =
  "Python could not be started: its script did not load. Check your connection and try again. " +
  "The sliders' stored settings work meanwhile.";

const SCRIPT = new URL("fdlib/worker.js", STATIC);

/**
 * A browser may refuse a worker's script that a server calls plain text, as Python's own server
 * does on some Windows machines. It accepts a copy in memory.
 */
async function copyOfScript() {
  const response = await fetch(SCRIPT);
  if (!response.ok || response.headers.get("content-type")?.includes("script")) return undefined;
  const parts = [`self.copyOf = ${JSON.stringify(SCRIPT)};`, await response.text()];
  return URL.createObjectURL(new Blob(parts, { type: "text/javascript" }));
}

class Python {
  /** @type {string | undefined} */ #copy;
  /** @type {Worker | undefined} */ #worker;
  /** The first is with the worker. @type {Job[]} */ #jobs = [];
  #computing = false;
  #deadline = 0; // the timer that ends an abandoned job
  #prepared = false;
  ready = false; // whether it has started, and is not fetching a further part
  #status = new Status(() => this.#stopAll());

  /**
   * @param {Request} request
   * @param {(output: Output) => void} output
   */
  submit(request, output = () => {}) {
    /** @type {Job["finish"]} */
    let finish = () => {};
    /** @type {Promise<Answer>} */
    const answer = new Promise((resolve) => {
      finish = resolve;
    });
    /** @type {Job} */
    const job = { request, answer, finish, output };
    if (location.protocol === "file:") finish({ failure: FROM_FILE });
    else if (this.#jobs.push(job) === 1) this.#next();
    return job;
  }

  /** Start, without waiting. If that fails or is stopped, only a real request tries again. */
  prepare() {
    if (!this.ready && !this.#prepared) this.submit({ cells: [["", ""]] });
    this.#prepared = true;
  }

  /**
   * Nobody wants this answer any more. The worker is spared unless the job drags on.
   * @param {Job} job
   */
  abandon(job) {
    job.abandoned = true;
    if (job !== this.#jobs[0]) this.stop(job);
    else if (this.#computing) this.#deadline ||= window.setTimeout(() => this.stop(job), PATIENCE);
  }

  /**
   * Running code can be ended only with its worker: an interrupt needs headers that a static
   * host cannot send.
   * @param {Job} job
   */
  stop(job) {
    const place = this.#jobs.indexOf(job);
    if (place === 0) this.#finish({ stopped: true, restart: true });
    if (place > 0) this.#jobs.splice(place, 1)[0].finish({ stopped: true });
  }

  #stopAll() {
    for (const job of [...this.#jobs].reverse()) this.stop(job);
  }

  #next() {
    this.#worker ??= this.#start();
    this.#worker.postMessage(this.#jobs[0].request);
  }

  #start() {
    const worker = new Worker(this.#copy ?? SCRIPT);
    worker.onmessage = (/** @type {MessageEvent<Report>} */ { data }) => {
      if (worker !== this.#worker) return;
      if (data.progress) {
        this.#pause();
        this.ready = false;
        if (this.#jobs.length) this.#status.loading(data.progress);
      }
      if (data.computing) {
        this.#computing = this.ready = true;
        this.#status.computing();
        if (this.#jobs[0]?.abandoned) this.abandon(this.#jobs[0]);
      }
      if (data.output?.type === "progress") this.#status.doing(data.output.text);
      else if (data.output) this.#jobs[0]?.output(data.output);
      if (data.answer) this.#finish(data.answer);
    };
    worker.onerror = async (event) => {
      event.preventDefault();
      const copy = this.#copy ? undefined : await copyOfScript().catch(() => undefined);
      if (worker !== this.#worker) return;
      if (!copy) return this.#finish({ failure: NO_WORKER, restart: true });
      [this.#copy, this.#worker] = [copy, undefined];
      if (this.#jobs.length) this.#next();
    };
    return worker;
  }

  /** No code is running. A download is not cut short, since the next job would only repeat it. */
  #pause() {
    clearTimeout(this.#deadline);
    [this.#computing, this.#deadline] = [false, 0];
  }

  /** @param {Answer} answer */
  #finish(answer) {
    if (answer.restart) {
      this.#worker?.terminate();
      this.ready = false;
      if (this.#computing) this.#prepared = false;
      // One that was of use is replaced now, while the reader mends the code.
      this.#worker = this.#computing ? this.#start() : undefined;
    }
    this.#pause();
    this.#status.hide();
    this.#jobs.shift()?.finish(answer);
    if (this.#jobs.length) this.#next();
  }
}

export const python = new Python();
