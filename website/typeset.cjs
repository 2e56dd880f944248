// Turns TeX into MathML for formulas.py: one line of JSON in, and one out.

const temml = require("temml");

require("node:readline")
  .createInterface({ input: process.stdin })
  .on("line", (line) => {
    const [tex, displayMode] = JSON.parse(line);
    try {
      const mathml = temml.renderToString(tex, { displayMode, throwOnError: true, wrap: "tex" });
      console.log(JSON.stringify({ mathml }));
    } catch (error) {
      console.log(JSON.stringify({ fault: `${error} in ${tex}` }));
    }
  });
