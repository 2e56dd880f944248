"""Binder and Colab buttons, which appear once ``_config.yml`` gives the repository's address.

Binder builds the repository itself. Colab opens a bare notebook, so the build makes copies that
begin by installing fdlib, and the publishing workflow pushes them to the branch ``colab``. That
holds only notebooks, so their links to other pages lead to the published site.
"""

import json
import re
from pathlib import Path
from typing import Any

COLAB = "https://colab.research.google.com"
ADDRESS = re.compile(r"https://github\.com/([\w.-]+/[\w.-]+?)(\.git)?/?")
PAGE_LINK = re.compile(r"\]\((\w+)\.md(?=[#)])")


def configure(app: Any, config: Any) -> None:
    """Turn the theme's buttons on or off."""
    options = config.html_theme_options
    options["launch_buttons"] = {}
    if not options.get("repository_url"):
        return
    match = ADDRESS.fullmatch(options["repository_url"])
    if match is None or not re.fullmatch(r"[\w./-]+", options["repository_branch"]):
        raise ValueError(
            "repository in _config.yml needs a url like https://github.com/OWNER/NAME "
            "and a plain branch name"
        )
    options["repository_url"] = f"https://github.com/{match[1]}"
    options["use_repository_button"] = True
    options["launch_buttons"] = {
        "binderhub_url": "https://mybinder.org",
        "notebook_interface": "jupyterlab",
        "colab_url": COLAB,
    }


def redirect_colab(
    app: Any, page: str, template: str, context: dict[str, Any], doctree: Any
) -> None:
    """Write a page's Colab copy into ``_build/colab`` and point its button there."""
    options = app.config.html_theme_options
    for group in context.get("header_buttons", ()):
        for button in group.get("buttons", ()):
            if button.get("url", "").startswith(COLAB):
                url, source = options["repository_url"], Path(app.env.doc2path(page))
                copy = Path(app.outdir).parent / "colab" / source.name
                copy.parent.mkdir(exist_ok=True)
                repository = url.removeprefix("https://github.com/")
                text = _with_installer(source, f"git+{url}@{options['repository_branch']}")
                site = app.config.html_baseurl or _published_at(*repository.split("/"))
                folder = f"{site.rstrip('/')}/{page.rpartition('/')[0]}"
                copy.write_text(PAGE_LINK.sub(rf"]({folder}/\1.html", text), encoding="utf-8")
                button["url"] = f"{COLAB}/github/{repository}/blob/colab/{source.name}"


def _published_at(owner: str, name: str) -> str:
    host = f"{owner.lower()}.github.io"
    return f"https://{host}/{name * (name.lower() != host)}"


def _with_installer(source: Path, requirement: str) -> str:
    notebook = json.loads(source.read_text(encoding="utf-8"))
    # No `book` extra: Colab has those packages, and breaks if its IPython is upgraded.
    code = f"# Run this cell first: it installs fdlib.\n%pip install -q {requirement}"
    cell = {"cell_type": "code", "id": "install", "metadata": {}, "source": code}
    notebook["cells"].insert(0, cell | {"execution_count": None, "outputs": []})
    return json.dumps(notebook, ensure_ascii=False, indent=1)
