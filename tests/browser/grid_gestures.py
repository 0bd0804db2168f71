def type_cells(page, text):
    """Playwright would insert a tab, and not press the key."""
    first, *others = text.split("\t")
    page.keyboard.type(first)
    for each in others:
        page.keyboard.press("Tab")
        page.keyboard.type(each)
