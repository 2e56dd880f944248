// The script of the workbench's page, in place of that of every page, so both share one Python.

import "../page.js";
import { all } from "../dom.js";
import { Workbench } from "./bench.js";

for (const root of all(document, ".fd-bench")) new Workbench(root);
