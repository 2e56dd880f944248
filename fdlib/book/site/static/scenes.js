// Load and unpack the scenes that fdlib/book/store.py writes.
"use strict";
window.fdlib = window.fdlib || {};

fdlib.loadScenes = async function (address) {
  const GAP = 65535;

  const script = document.createElement("script");
  await new Promise((resolve, reject) => {
    script.onload = resolve;
    script.onerror = () => reject(new Error(`could not load ${address}`));
    script.src = address;
    document.head.append(script);
  });
  script.remove();

  const text = atob(script.scenes);
  const packed = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) packed[i] = text.charCodeAt(i);
  const stream = new Blob([packed]).stream().pipeThrough(new DecompressionStream("deflate"));
  const block = new Uint8Array(await new Response(stream).arrayBuffer());
  const split = block.indexOf(10);
  const { pool, states } = JSON.parse(new TextDecoder().decode(block.subarray(0, split)));
  const bytes = block.subarray(split + 1);

  function array(number) {
    const entry = pool[number];
    if (Array.isArray(entry)) return entry;
    const { count, first, last, low, step, at } = entry;
    const values = new Array(count);
    if (at === undefined) {
      for (let i = 0; i < count; i++) values[i] = first + ((last - first) * i) / (count - 1);
      return values;
    }
    for (let i = 0, slope = 0, level = 0; i < count; i++) {
      slope = (slope + bytes[at + i] + 256 * bytes[at + count + i] - 128) & 0xffff;
      level = (level + slope) & 0xffff;
      values[i] = level === GAP ? null : low + level * step;
    }
    return values;
  }

  function panel(number) {
    const [frame, series] = pool[number];
    return {
      number,
      frame: pool[frame],
      series: series.map(([style, x, y]) => ({ ...pool[style], x: array(x), y: array(y) })),
    };
  }

  return (state) => {
    const [panels, readouts, warnings, error, listings] = states[state];
    return { panels: panels.map(panel), readouts, warnings, error, listings: listings.map((n) => pool[n]) };
  };
};
