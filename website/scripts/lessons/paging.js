// Show one part of a chapter at a time: its opening, a lesson, or the homework.
//
// The address decides which, so every anchor and setting link leads to the part that holds it. The
// others are hidden "until-found", which keeps them within reach of the browser's Find. This script
// runs before the page is read and imports nothing. If it fails to load, the whole chapter shows.

const PARTS = ".fd-opening, .fd-lesson";
const html = document.documentElement;

/** @param {string} selector */
const all = (selector) => /** @type {HTMLElement[]} */ ([...document.querySelectorAll(selector)]);

/** The element that the address names. A setting link goes on after an ampersand. */
function target() {
  const id = location.hash.slice(1).split("&")[0];
  try {
    return document.getElementById(decodeURIComponent(id));
  } catch {
    return null;
  }
}

/**
 * Chromium's autofill measures every text box and menu, which lays out each hidden lesson that has
 * one. So until a part is first shown, these pose as controls that it ignores.
 * @param {Element} part
 * @param {boolean} posing
 */
function eludeAutofill(part, posing) {
  for (const box of part.querySelectorAll("input.fd-value")) {
    box.setAttribute("type", posing ? "button" : "text");
  }
  for (const menu of part.querySelectorAll("select")) menu.multiple = posing;
}

class Pager {
  parts = all(PARTS);
  current = this.parts[0];
  #title = document.title;
  #chapter = all("article h1")[0];
  #entries = all('.fd-branch a[href^="#"]');
  /** The theme's links to the pages before and after, with where they led. */
  #ways = [".left-prev", ".right-next"].map((selector) => {
    const [link] = all(`.prev-next-area ${selector}`);
    const label = link?.querySelector(".prev-next-title");
    return { link, label, address: link?.getAttribute("href") ?? "", text: label?.textContent };
  });
  /** How far down the reader was, in each entry of the history. @type {Map<number, number>} */
  #places = new Map();
  #entry = 0;
  #skip = document.createElement("a");

  constructor() {
    const name = /** @type {ChildNode} */ (this.#chapter.firstChild);
    const home = Object.assign(document.createElement("a"), { href: this.#address(0) });
    name.replaceWith(home);
    home.append(name);
    for (const part of this.parts) eludeAutofill(part, true);
    this.#skip.className = "fd-skip";
    all(".prev-next-area")[0]?.after(this.#skip);
    // Going back from an opening leads to the last lesson of the chapter before.
    const [before] = this.#ways;
    const last = all(`.fd-branch a[href^="${before.address}#lesson-"]`).pop();
    if (last) Object.assign(before, { address: last.getAttribute("href"), text: last.textContent });
  }

  /** @param {number} index */
  #address(index) {
    return `#${(index ? this.parts[index] : this.#chapter.parentElement)?.id}`;
  }

  /** @param {number} index */
  #label(index) {
    return (index ? this.#entries[index - 1] : this.#chapter.firstChild)?.textContent ?? "";
  }

  /** @param {Element | null} inner */
  partOf(inner) {
    return this.parts.find((part) => part.contains(inner)) ?? this.parts[0];
  }

  /** @param {HTMLElement} shown */
  show(shown) {
    const index = this.parts.indexOf(shown);
    const hidden = "onbeforematch" in document.body ? "until-found" : "";
    for (const part of this.parts) {
      if (part === shown) part.removeAttribute("hidden");
      else if (!part.hasAttribute("hidden")) part.setAttribute("hidden", hidden);
    }
    eludeAutofill(shown, false);
    this.current = shown;
    html.dataset.part = index ? "lesson" : "opening";
    document.title = index ? `${this.#label(index)} — ${this.#title}` : this.#title;
    for (const [i, entry] of this.#entries.entries()) {
      entry.parentElement?.classList.toggle("current", i + 1 === index);
      entry.ariaCurrent = i + 1 === index ? "page" : null;
    }
    for (const link of all(".toc-h2 > a")) {
      link.parentElement?.classList.toggle("fd-here", link.getAttribute("href") === `#${shown.id}`);
    }
    this.#lead(index);
    document.dispatchEvent(new Event("fd-part"));
  }

  /**
   * Point Previous and Next at the neighbours, and offer a way past optional lessons.
   * @param {number} index
   */
  #lead(index) {
    const optional = (/** @type {number} */ i) => this.#entries[i - 1]?.closest(".fd-optional");
    for (const [side, { link, label, address, text }] of this.#ways.entries()) {
      const other = index + 2 * side - 1;
      const within = other in this.parts;
      const name = this.#label(other) + (optional(other) ? " (optional)" : "");
      link?.setAttribute("href", within ? this.#address(other) : address);
      link?.removeAttribute("title");
      label?.replaceChildren(within ? name : (text ?? ""));
    }
    let core = index + 1;
    while (optional(core)) core++;
    this.#skip.hidden = core === index + 1 || !(core in this.parts);
    this.#skip.href = this.#address(core);
    this.#skip.textContent = `Or keep to the core path: ${this.#label(core)}`;
  }

  /** Show the part that the address names. The link that skips the sidebar names none. */
  follow() {
    const named = target();
    if (named && !named.closest("article")) return;
    for (const drawer of all("input.sidebar-toggle")) Reflect.set(drawer, "checked", false);
    this.show(this.partOf(named));
    this.#entry = 0; // the browser is about to scroll, which is not the reader's doing
  }

  notePlace() {
    if (this.#entry) this.#places.set(this.#entry, scrollY);
  }

  /**
   * Scroll to what the address names, or back to where the reader was. Browsers lose that place,
   * since the page changes its height under them.
   */
  arrive() {
    const named = target();
    const top = this.#places.get(history.state?.seen);
    if (top !== undefined) scrollTo({ top, behavior: "instant" });
    else if (!history.state?.seen) {
      if (named === this.current || !this.current.contains(named)) {
        scrollTo({ top: 0, behavior: "instant" });
      } else named?.scrollIntoView({ behavior: "instant" });
    }
    this.#entry = history.state?.seen ?? Math.random();
    history.replaceState({ ...history.state, seen: this.#entry }, "");
  }

  /**
   * Show a part in which the browser's Find, or one of our scripts, has found something.
   * @param {Element} inner
   */
  reveal(inner) {
    const part = this.partOf(inner);
    if (part === this.current || !part.contains(inner)) return;
    this.show(part);
    if (this.partOf(target()) === part) return;
    history.replaceState(history.state, "", this.#address(this.parts.indexOf(part)));
  }
}

/** Links for taking the lesson or the chapter away. */
function addTools() {
  const tools = Object.assign(document.createElement("p"), { className: "fd-ways" });
  for (const what of ["lesson", "chapter"]) {
    const button = tools.appendChild(document.createElement("button"));
    Object.assign(button, { className: `fd-print-${what}`, textContent: `Print the ${what}` });
    button.addEventListener("click", () => {
      html.dataset.printing = what;
      addEventListener("afterprint", () => delete html.dataset.printing, { once: true });
      print();
    });
  }
  const whole = tools.appendChild(document.createElement("a"));
  Object.assign(whole, { href: "?whole", textContent: "Show the chapter on one page" });
  all(".prev-next-footer")[0]?.append(tools);
}

function start() {
  const pager = new Pager();
  // Bootstrap's highlighting of the contents measures every heading, and so lays out every lesson.
  document.body.removeAttribute("data-bs-spy");
  pager.show(pager.partOf(target()));
  addTools();
  html.classList.replace("fd-reading", "fd-paged");
  pager.arrive();
  addEventListener("popstate", () => pager.follow());
  addEventListener("scroll", () => pager.notePlace(), { passive: true });
  addEventListener("hashchange", () => pager.arrive());
  document.addEventListener("beforematch", (e) => pager.reveal(/** @type {Element} */ (e.target)));
}

if (!new URLSearchParams(location.search).has("whole")) {
  html.classList.add("fd-reading");
  html.dataset.part = location.hash ? "lesson" : "opening";
  // This comes before the deferred scripts run.
  document.addEventListener(
    "readystatechange",
    () => {
      try {
        start();
      } finally {
        html.classList.remove("fd-reading");
      }
    },
    { once: true },
  );
}
