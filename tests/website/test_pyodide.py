"""Every cell of every notebook, run by its own button on the built site."""

import json
import re

import pytest

from tests.website.support import NOTEBOOKS, cells, serving

# The cells are run from the last to the first, so none finds the way prepared by a run above it.
RUN_ALL = """async () => {
    let said;
    const Plain = Worker;
    window.Worker = function (address) {
        const worker = new Plain(address);
        worker.addEventListener('message', ({data: {output}}) => {
            if (output?.type === 'clear') said = '';
            else if (output) said += output.type === 'stream' ? output.text : `${output.plain}\\n`;
        });
        return worker;
    };
    const results = [];
    for (const cell of [...document.querySelectorAll('.fd-cell')].reverse()) {
        said = '';
        cell.querySelector('.fd-run').click();
        while (cell.dataset.state === 'running') await new Promise(done => setTimeout(done, 5));
        const trouble = cell.querySelectorAll('.fd-fault, .fd-notice, .fd-output > .fd-warning');
        results.unshift([cell.id, said, [...trouble].map(part => part.textContent).join()]);
    }
    return results;
}"""


def saved_text(cell):
    outputs = cell["outputs"]
    return "\n".join(
        "".join(o["text"] if "text" in o else o["data"]["text/plain"]) for o in outputs
    )


def squeezed(text):
    """Without the layout, and without the integer width that NumPy names only in the browser."""
    text = text.replace("<workbench>", "<explorer>")  # its form on a page
    return re.sub(r"\s|,\s*dtype=int64", "", text)


@pytest.mark.parametrize("notebook", NOTEBOOKS, ids=lambda path: path.stem)
def test_each_cell_says_in_the_browser_what_it_says_in_the_notebook(site, runtime, visit, notebook):
    listed = json.loads((site / "_static" / "python" / "runtime.json").read_text())
    assert listed["scipy"]["base"] == "./", "the site was built before `make runtime`"
    code = [cell for cell in cells(notebook) if cell["cell_type"] == "code"]
    with serving(site) as server:
        page = visit(f"{server.address}chapters/{notebook.stem}.html")
        results = page.evaluate(RUN_ALL)
    faults = [
        f"{name}: {trouble}\n{said}\nin place of\n{saved_text(cell)}"
        for cell, (name, said, trouble) in zip(code, results, strict=True)
        if trouble or squeezed(said) != squeezed(saved_text(cell))
    ]
    assert not faults, "\n\n".join(faults)
