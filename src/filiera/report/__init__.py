"""Checks, the page, the workbooks and the exports."""
