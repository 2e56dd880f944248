"""Cut the theme's icon font down to the icons in use, which spares each page 250 kB."""

import re
from importlib import resources
from pathlib import Path
from typing import Any

RULE = re.compile(r'((?:\.fa-[\w-]+:before,?)+)\{content:"\\([0-9a-f]+)"\}')
FACE = re.compile(r"@font-face\{[^}]*\}")
FONTS = {"fa-solid-900": ("Free", 900), "fa-brands-400": ("Brands", 400)}


def write(app: Any, error: Exception | None) -> None:
    """Write ``_static/icons``, from the names in the pages and the characters in the styles."""
    from fontTools import subset, ttLib  # it comes with matplotlib

    if error is not None:
        return
    site, target = Path(app.outdir), Path(app.outdir, "_static", "icons")
    users = [*site.rglob("*.html"), *site.glob("_static/s*/*theme.*s")]
    text = "".join(path.read_text(encoding="utf-8") for path in users)
    names = set(re.findall(r"fa-[\w-]+", text))
    codes = {ord(character) for character in re.findall("[\ue000-\uf8ff]", text)}
    codes |= {int(code, 16) for code in re.findall(r'"\\(f[0-9a-f]{3})"', text)}

    def if_used(rule: re.Match[str]) -> str:
        if names.isdisjoint(re.findall(r"fa-[\w-]+", rule[1])):
            return ""
        codes.add(int(rule[2], 16))
        return rule[0]

    theme = Path(str(resources.files("pydata_sphinx_theme")))
    (whole,) = theme.glob("theme/*/static/vendor/fontawesome/*/css/all.min.css")
    style = FACE.sub("", RULE.sub(if_used, whole.read_text(encoding="utf-8")))
    target.mkdir(exist_ok=True)
    for name, (family, weight) in FONTS.items():
        font, cutter = (
            ttLib.TTFont(whole.parents[1] / "webfonts" / f"{name}.ttf"),
            subset.Subsetter(),
        )
        cutter.populate(unicodes=codes)
        cutter.subset(font)
        font.flavor = "woff"
        font.save(target / f"{name}.woff")
        face = f'font-family:"Font Awesome 6 {family}";font-weight:{weight};src:url({name}.woff)'
        style += f"@font-face{{{face}}}"
    (target / "icons.css").write_text(style, encoding="utf-8")
