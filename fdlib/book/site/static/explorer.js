// Connect each figure's sliders to its stored scenes, which load as it scrolls into view.
"use strict";

(function () {
  const { element } = fdlib;

  class Explorer {
    constructor(root) {
      this.root = root;
      this.panels = [];
      this.sliders = [...root.querySelectorAll("input[type=range]")];
      for (const slider of this.sliders) {
        slider.texts = JSON.parse(slider.dataset.texts);
        slider.addEventListener("input", () => this.update());
      }
      root.querySelector(".fd-reset")?.addEventListener("click", () => {
        for (const slider of this.sliders) slider.value = slider.defaultValue;
        this.update();
      });
    }

    async load() {
      if (this.requested) return;
      this.requested = true;
      try {
        this.sceneAt = await fdlib.loadScenes(this.root.dataset.scenes);
      } catch (error) {
        this.root.classList.add("fd-failed"); // fall back on the picture
        throw error;
      }
      this.update();
    }

    update() {
      let state = 0;
      for (const slider of this.sliders) {
        const text = slider.texts[slider.valueAsNumber];
        slider.previousElementSibling.textContent = text;
        slider.setAttribute("aria-valuetext", text);
        state = state * slider.texts.length + slider.valueAsNumber;
      }
      if (!this.sceneAt) return this.load();
      const scene = this.sceneAt(state);
      this.root.classList.toggle("fd-impossible", Boolean(scene.error));
      this.root.querySelector(".fd-error").textContent = scene.error;
      if (!scene.error) this.showPanels(scene.panels);
      this.root.querySelector(".fd-readouts").replaceChildren(
        ...scene.readouts.map(([name, value]) => {
          const readout = element("span", "fd-readout", `${name}: `);
          readout.append(element("b", "", value));
          return readout;
        }),
        ...scene.warnings.map((warning) => element("p", "fd-warning", `Warning: ${warning}`)),
      );
      this.showListings(scene.listings);
      this.root.dataset.state = state;
    }

    // The folds are reused, so one that the reader has opened stays open as the sliders move.
    showListings(listings) {
      const holder = this.root.querySelector(".fd-listings");
      while (holder.children.length < listings.length) {
        const fold = holder.appendChild(element("details", "fd-listing"));
        const [code, copy] = [element("pre", ""), element("button", "fd-copy", "Copy")];
        code.tabIndex = 0;
        copy.addEventListener("click", () => {
          getSelection().selectAllChildren(code);
          navigator.clipboard?.writeText(code.textContent);
        });
        fold.append(element("summary", ""), copy, code);
      }
      [...holder.children].forEach((fold, i) => {
        fold.hidden = i >= listings.length;
        [fold.firstChild.textContent, fold.lastChild.textContent] = listings[i] ?? ["", ""];
      });
    }

    showPanels(panels) {
      const holder = this.root.querySelector(".fd-panels");
      while (holder.children.length > panels.length) holder.lastChild.remove();
      while (holder.children.length < panels.length) holder.append(element("div", "fd-panel"));
      this.panels = panels.map((panel, i) => {
        const view = this.panels[i] ?? new fdlib.Panel(holder.children[i]);
        view.show(panel);
        return view;
      });
    }
  }

  const explorers = new Map();
  const nearby = new IntersectionObserver((entries) => {
    for (const entry of entries) if (entry.isIntersecting) explorers.get(entry.target).load();
  }, { rootMargin: "300px" });
  for (const root of document.querySelectorAll("[data-scenes]")) {
    explorers.set(root, new Explorer(root));
    nearby.observe(root);
  }

  new MutationObserver(() => {
    for (const panel of [...explorers.values()].flatMap((explorer) => explorer.panels)) {
      panel.readColors();
      panel.draw();
    }
  }).observe(document.documentElement, { attributeFilter: ["data-theme"] });

  // A formula or a listing wider than a phone scrolls, so the keyboard must be able to reach it.
  for (const box of document.querySelectorAll("div.math, .highlight pre")) box.tabIndex = 0;
})();
