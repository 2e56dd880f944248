// Each exercise's badge, from the verdicts of its runs. Progress stays in this browser.

import { all, button, element, one } from "../dom.js";
import { edits, progress } from "../storage.js";

const NUMBERED = /^\d(\.\d+|[A-Z])$/;
const OTHER_SEED = "Press Run to see the numbers for your seed.";

/** The seed that each problem's cell now asks for, where that is known. @type {Map<Element, string>} */
const seeds = new Map();

/**
 * The seed as Python's `seed_text` spells it, if the code gives it plainly.
 * @param {string} source
 */
function seedIn(source) {
  const call = /^[^#\n]*\bhomework\([^)]*\bseed\s*=\s*(?:(["'])([ -[\]-~]*?)\1|(\d+))\s*[,)]/m;
  const [, , quoted, digits] = call.exec(source) ?? [];
  return (quoted ?? digits)
    ?.trim()
    .toLowerCase()
    .replace(/^0+(?=\d+$)/, "");
}

/** The numbers that a problem shows, if it shows any. @param {HTMLElement} box */
const givens = (box) => all(box, ".fd-output .fd-givens").pop();

/**
 * A problem's record, by seed. One of version 1 names no seed, and so belongs to that of the cell.
 * @param {HTMLElement} box
 */
function bySeed(box) {
  const record = progress.get(box.id);
  const own = record && !record.solved ? [seeds.get(box) ?? ""] : [];
  return {
    solved: record?.solved ?? (record?.passed ? own : []),
    tried: record?.tried ?? own,
  };
}

/**
 * Turn a problem to a seed: its progress, and its numbers or none.
 * @param {HTMLElement} box
 * @param {string} seed
 * @param {boolean} [passed] The outcome of a run.
 */
function turnTo(box, seed, passed) {
  let { solved, tried } = bySeed(box);
  const before = progress.get(box.id);
  const moved = seed !== (before?.seed ?? seeds.get(box));
  seeds.set(box, seed);
  if (passed !== undefined) tried = [...new Set([...tried, seed])];
  if (passed) solved = [...new Set([...solved, seed])];
  if (passed !== undefined || (before && moved)) {
    progress.set(box.id, { version: 2, passed: solved.includes(seed), seed, solved, tried });
  }
  const table = givens(box);
  box.querySelector(".fd-other-seed")?.remove();
  if (!table) return;
  table.hidden = table.dataset.seed !== seed;
  if (table.hidden) table.after(element("p", "fd-note fd-other-seed", OTHER_SEED));
}

/** @param {HTMLElement} box */
function showBadge(box) {
  const record = progress.get(box.id);
  const tried = record && (!record.tried || record.tried.includes(record.seed ?? ""));
  one(box, ".fd-progress").textContent = record?.passed ? "✓ Solved" : tried ? "Tried" : "";
  box.classList.toggle("fd-solved", Boolean(record?.passed));
  const clear = box.querySelector(".fd-clear");
  if (!record) clear?.remove();
  else if (!clear) {
    const made = button("fd-button fd-clear", "Clear progress", () => {
      one(box, ".fd-run").focus({ preventScroll: true });
      progress.set(box.id, undefined);
    });
    made.title = "Forget that this was tried or solved, for every seed. Your code stays.";
    box.prepend(made);
  }
}

/**
 * A verdict that the cell also printed is shown once, as a verdict.
 * @param {HTMLElement} cell
 */
function dropEchoes(cell) {
  const printed = all(cell, ".fd-printed");
  for (const { textContent: said } of all(cell, ".fd-verdict[data-passed]")) {
    const echo = printed.find((text) => text.textContent.includes(said));
    if (!echo) continue;
    echo.textContent = echo.textContent.replace(`${said}\n`, "");
    if (!echo.textContent.trim()) echo.remove();
  }
}

/** @param {HTMLElement} box */
function noteRun(box) {
  const output = one(box, ".fd-output");
  if (output.querySelector(".fd-fault") && !output.querySelector("[data-passed]")) {
    const verdict = element("p", "fd-verdict", "✗ The cell ended with an error. Mend that first.");
    verdict.dataset.passed = "false";
    output.append(verdict);
  }
  // The check of another of the book's exercises says nothing of this one.
  const verdicts = all(output, ".fd-verdict[data-passed]").filter(
    ({ dataset: { name = "" } }) =>
      !NUMBERED.test(name) || box.id.endsWith(`-${name.toLowerCase().replace(".", "-")}`),
  );
  // Once solved, it stays solved, so that the reader may go on experimenting.
  if (isProblem(box)) {
    const shown = givens(box)?.dataset.seed ?? seeds.get(box) ?? "";
    for (const { dataset } of verdicts)
      turnTo(box, dataset.seed ?? shown, dataset.passed === "true");
    turnTo(box, shown);
  } else if (verdicts.length) {
    const passed = verdicts.some(({ dataset }) => dataset.passed === "true");
    progress.set(box.id, { passed: passed || Boolean(progress.get(box.id)?.passed) });
  }
}

/** @param {HTMLElement} box */
const isProblem = (box) => box.id.startsWith("problem-");

/**
 * Follow a problem's code. Where that hides its seed, as in a variable, the last one stands.
 * @param {HTMLElement} box
 * @param {string} source
 */
function followCode(box, source) {
  const seed = seedIn(source) ?? seeds.get(box) ?? progress.get(box.id)?.seed ?? "";
  if (!seeds.has(box)) seeds.set(box, seed);
  turnTo(box, seed);
}

/** @param {HTMLElement[]} exercises */
export function trackExercises(exercises) {
  // In the phase of capture, so that whoever else listens finds the badge up to date.
  addEventListener(
    "fd-progress",
    (event) => {
      const { name } = /** @type {CustomEvent<{name?: string}>} */ (event).detail;
      for (const box of exercises) if (!name || box.id === name) showBadge(box);
    },
    true,
  );
  document.addEventListener("fd-ran", ({ target }) => {
    const cell = /** @type {HTMLElement} */ (target);
    const box = exercises.find((exercise) => exercise.contains(cell));
    dropEchoes(cell);
    if (box) noteRun(box);
  });
  for (const box of exercises) box.prepend(element("span", "fd-progress"));
  for (const box of exercises.filter(isProblem)) {
    const source = edits.get(one(box, ".fd-cell").id.replace(/^cell-/, ""))?.source;
    if (source === undefined) seeds.set(box, givens(box)?.dataset.seed ?? "");
    followCode(box, source ?? "");
    // Reset changes the code first, and then puts the book's output back.
    box.addEventListener("fd-changed", (event) =>
      queueMicrotask(() => followCode(box, /** @type {CustomEvent<string>} */ (event).detail)),
    );
  }
  exercises.forEach(showBadge);
}
