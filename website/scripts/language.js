// uPlot formats numbers in the browser's language, and throws as it loads if the tag is malformed,
// as "C" and "en-US@posix" are on some Linux systems. Import this before it.

try {
  Intl.getCanonicalLocales(navigator.language);
} catch {
  Object.defineProperty(navigator, "language", { value: "en" });
}
