"""Choose every bridge's repair years within each year's budget (chapter 6)."""
