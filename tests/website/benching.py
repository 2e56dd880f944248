"""Work the workbench's page as a reader does."""

from urllib.parse import parse_qsl, urlparse

from playwright.sync_api import expect


def settled(page):
    """The read-outs, once they are those of the present settings."""
    expect(page.locator(".fd-bench")).to_have_attribute("aria-busy", "false")
    return dict(text.split(": ") for text in page.locator(".fd-readout").all_text_contents())


def enter(page, **texts):
    for name, text in texts.items():
        control = page.locator(f"[name={name}]")
        if control.evaluate("control => control.tagName") == "SELECT":
            control.select_option(text)
        else:
            control.press("ControlOrMeta+a")
            control.press("Delete")
            control.press_sequentially(text)
            control.press("Tab" if "\n" in text else "Enter")
    return settled(page)


def follow(page, fragment):
    page.evaluate(
        """fragment => new Promise(done => {
            addEventListener('hashchange', done, {once: true});
            location.hash = fragment;
        })""",
        fragment,
    )
    return settled(page)


def in_address(page):
    return dict(parse_qsl(urlparse(page.url).fragment))


def typed(page, name):
    return page.locator(f"[name={name}]").input_value()


def drawn(page, number=0):
    return page.locator(".fd-panel").nth(number).evaluate("panel => panel.drawn")


def downloaded(page, name):
    with page.expect_download() as event:
        page.get_by_role("button", name=f"Download {name}", exact=True).click()
    return event.value.suggested_filename, event.value.path().read_bytes()


def drop(page, name, content):
    files = page.evaluate_handle(
        """([name, bytes]) => {
            const files = new DataTransfer();
            files.items.add(new File([new Uint8Array(bytes)], name));
            return files;
        }""",
        [name, list(content)],
    )
    page.locator(".fd-panels").dispatch_event("drop", {"dataTransfer": files})
    expect(page.locator(".fd-remark")).not_to_contain_text("Reading")
    return settled(page)


def drag(page, start, across, down):
    page.mouse.move(*start)
    page.mouse.down()
    page.mouse.move(start[0] + across, start[1] + down, steps=8)
    page.mouse.up()
    return settled(page)


def centre(part):
    part.scroll_into_view_if_needed()
    box = part.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def travel(page, steps):
    page.evaluate(
        """steps => new Promise(done => {
            addEventListener('popstate', done, {once: true});
            history.go(steps);
        })""",
        steps,
    )
    return settled(page)
