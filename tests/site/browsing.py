"""Steps that the browser tests share."""

from playwright.sync_api import expect

from tests.factories import PASSWORD

PATIENCE_MS = 240_000
expect.set_options(timeout=PATIENCE_MS)


def sign_in(page, name, password=PASSWORD):
    page.goto("/")
    page.locator("#id_username").fill(name)
    page.locator("#id_password").fill(password)
    page.keyboard.press("Enter")
    expect(page.get_by_role("heading", name="總覽")).to_be_visible()


def follow(page, name):
    page.get_by_role("link", name=name, exact=True).first.click()
    page.wait_for_load_state()


def press(page, name):
    page.get_by_role("button", name=name, exact=True).first.click()
    page.wait_for_load_state()
