// A chapter has hundreds of cells and figures. Each is set up only when it is about to be used.

/** @type {WeakMap<Element, () => void>} */
const waiting = new WeakMap();

const nearby = new IntersectionObserver(
  (entries) => {
    for (const { target, isIntersecting } of entries) {
      if (!isIntersecting) continue;
      nearby.unobserve(target);
      waiting.get(target)?.();
    }
  },
  { rootMargin: "300px" },
);

/**
 * Act once, when an element comes near the screen. One that is hidden is never near.
 * @param {Element} target
 * @param {() => void} action
 */
export function whenNear(target, action) {
  waiting.set(target, action);
  nearby.observe(target);
}

/**
 * Act each time that the reader uses such an element, before the event reaches it. So listeners
 * that the action adds receive that very event.
 * @param {string} selector
 * @param {(root: HTMLElement) => void} action
 */
export function whenUsed(selector, action) {
  /** @param {Event} event */
  const used = ({ target }) => {
    const root = target instanceof Element && target.closest(selector);
    if (root instanceof HTMLElement) action(root);
  };
  for (const type of ["click", "keydown", "focusin", "input", "change"]) {
    document.addEventListener(type, used, { capture: true });
  }
}
