"""Checks that every page must pass."""

from axe_playwright_python.sync_playwright import Axe

PHONE = {"width": 320, "height": 640}


def accessibility_faults(page, **options):
    results = Axe().run(page, options={"resultTypes": ["violations"], "preload": False, **options})
    return [(v["id"], v["nodes"][0]["html"][:200]) for v in results.response["violations"]]


def scrolls_sideways(page):
    return page.evaluate("document.documentElement.scrollWidth > innerWidth")
