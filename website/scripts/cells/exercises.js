// Which exercises the reader has solved. It stays in this browser.

import { all, element, one } from "../dom.js";
import { Shelf } from "../storage.js";

/** @type {Shelf<{passed: boolean}>} */
const progress = new Shelf("progress", (record) => typeof record.passed === "boolean");

/** @param {HTMLElement[]} exercises */
export function trackExercises(exercises) {
  if (!exercises.length) return;
  const total = element("p", "fd-total");
  const badges = exercises.map(() => element("span", "fd-progress"));
  /** For a browser that keeps nothing. @type {Map<string, boolean>} */
  const thisVisit = new Map();
  /** @param {HTMLElement} exercise */
  const passed = ({ id }) => progress.get(id)?.passed ?? thisVisit.get(id);

  function show() {
    for (const [i, exercise] of exercises.entries()) {
      const solved = passed(exercise);
      badges[i].textContent = solved ? "✓ Solved" : solved === false ? "Tried" : "";
      exercise.classList.toggle("fd-solved", Boolean(solved));
    }
    const count = exercises.filter(passed).length;
    total.textContent = `You have solved ${count} of ${exercises.length}. Only this browser knows: nothing is sent anywhere.`;
  }

  for (const [i, exercise] of exercises.entries()) {
    exercise.prepend(badges[i]);
    exercise.addEventListener("fd-ran", () => {
      const output = one(exercise, ".fd-output");
      if (output.querySelector(".fd-fault") && !output.querySelector("[data-passed=false]")) {
        const verdict = element(
          "p",
          "fd-verdict",
          "✗ The cell ended with an error. Mend that first.",
        );
        verdict.dataset.passed = "false";
        output.append(verdict);
      }
      const verdicts = all(output, ".fd-verdict[data-passed]");
      if (!verdicts.length) return;
      // Once solved, it stays solved, so that the reader may go on experimenting.
      const solved = passed(exercise) || verdicts.every(({ dataset }) => dataset.passed === "true");
      thisVisit.set(exercise.id, solved);
      progress.set(exercise.id, { passed: solved });
      show();
    });
  }
  exercises[0].before(total);
  progress.watch(show);
  show();
}
