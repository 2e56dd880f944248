"""The one script that is written into each page, because it must run even if no file arrives.

It lets the styles show the controls at once, in place of the still pictures. If ``page.js`` has not
run to its end by the time that the page is read, it brings the pictures back and says so.
"""

import json

NOTE = (
    "This page's script did not load, so the figures are still pictures and the code cannot be "
    "run. Reload the page to try again."
)
SCRIPT = f"""{{
const marks = document.documentElement.classList;
marks.add("fd-scripts");
addEventListener("DOMContentLoaded", () => {{
  if (marks.contains("fd-ready")) return;
  marks.remove("fd-scripts");
  if (!document.querySelector(".fd-cell, [data-scenes], .fd-bench")) return;
  const note = document.createElement("p");
  Object.assign(note, {{ className: "fd-warning", role: "alert" }}).append({json.dumps(NOTE)});
  document.querySelector(".bd-article").prepend(note);
}});
}}"""
