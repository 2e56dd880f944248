// Turns TeX into MathML for formulas.py: one line of JSON in, and one out.

const temml = require("temml");

// A line may break between Temml's rows, and an operator that has a row to itself gets no spacing.
const ALONE = /<\/mrow><mrow>(<mo>[^<]*<\/mo>)<\/mrow>(?=<mrow>)/g;

require("node:readline")
  .createInterface({ input: process.stdin })
  .on("line", (line) => {
    const [tex, displayMode] = JSON.parse(line);
    try {
      const mathml = temml.renderToString(tex, { displayMode, throwOnError: true, wrap: "tex" });
      console.log(JSON.stringify({ mathml: mathml.replace(ALONE, "$1</mrow>") }));
    } catch (error) {
      console.log(JSON.stringify({ fault: `${error} in ${tex}` }));
    }
  });
