// How far the reader has come: marks on a chapter's map, and the front page's offer to continue.

import { all, element, one } from "../dom.js";
import { Shelf } from "../storage.js";

/** @type {Shelf<{read: boolean}>} */
const finished = new Shelf("lesson", (record) => record.read === true);
/** One for the whole book. @type {Shelf<{lesson: string, anchor: string}>} */
const places = new Shelf(
  "place",
  ({ lesson, anchor }) => typeof lesson === "string" && typeof anchor === "string",
  "",
);

/** A lesson is read once its recap has been on the screen. */
function markMap() {
  const rows = all(document, ".fd-map li").map((row) => {
    const address = one(row, "a").getAttribute("href") ?? "";
    const entry = document.querySelector(`.fd-branch a[href="${address}"]`);
    const note = row.appendChild(element("small", "fd-done"));
    return { row, entry, note, lesson: one(document, address) };
  });
  function show() {
    for (const { row, entry, note, lesson } of rows) {
      const read = Boolean(finished.get(lesson.id));
      const [solved, count] = [".fd-solved", ".fd-exercise"].map((s) => all(lesson, s).length);
      for (const marked of [row, entry]) marked?.classList.toggle("fd-read", read);
      const words = [read && "read", (read || solved) && `${solved} of ${count} solved`];
      note.textContent = words.filter(Boolean).join(", ");
    }
  }
  const recaps = new IntersectionObserver((sightings) => {
    for (const { target } of sightings.filter((sighting) => sighting.isIntersecting)) {
      finished.set(target.closest(".fd-lesson")?.id ?? "", { read: true });
      show();
    }
  });
  for (const recap of all(document, ".fd-recap")) recaps.observe(recap);
  for (const type of ["fd-progress", "fd-part"]) document.addEventListener(type, show);
  finished.watch(show);
  show();
}

/** Note the lesson that is open, and the last of its headings that the reader has passed. */
function keepPlace() {
  const page = `${location.pathname
    .split("/")
    .pop()
    ?.replace(/\.html$/, "")}.html`;
  function note() {
    const lesson = document.querySelector(".fd-paged .fd-lesson:not([hidden])");
    if (!lesson) return;
    const passed = all(lesson, "section").filter((part) => part.getBoundingClientRect().top < 150);
    places.set("last", { lesson: `${page}#${lesson.id}`, anchor: (passed.pop() ?? lesson).id });
  }
  let waiting = 0;
  const soon = () => {
    clearTimeout(waiting);
    waiting = window.setTimeout(note, 300);
  };
  addEventListener("scroll", soon, { passive: true });
  addEventListener("pagehide", note);
  document.addEventListener("fd-part", soon);
  soon();
}

/** The link and its words come from the sidebar, so a stored record can lead nowhere else. */
function offerToContinue() {
  const { lesson, anchor = "" } = places.get("last") ?? {};
  const entry = all(document, ".fd-branch a").find((a) => a.getAttribute("href") === lesson);
  document.querySelector(".fd-continue")?.remove();
  if (!entry) return;
  const link = element("a", "", entry.textContent?.replace(/^\d+\. /, ""));
  Object.assign(link, { href: lesson, hash: anchor });
  const chapter = entry.closest("details")?.previousElementSibling?.textContent?.split(" ")[0];
  const offer = element("p", "fd-continue", "Continue where you stopped: ");
  offer.append(link, `, in chapter ${chapter}.`);
  one(document, "article h1").after(offer);
}

export function followProgress() {
  if (document.querySelector(".fd-map")) {
    markMap();
    keepPlace();
  } else if (document.querySelector(".bd-sidenav__home-link .current")) {
    offerToContinue();
    addEventListener("pageshow", offerToContinue); // Back may bring the page out of a cache
  }
}
