"""The names by which `steps.py` still calls the steps' functions."""

from filiera.report.chart_library import write_chart_library  # noqa: F401
from filiera.report.document import write_document  # noqa: F401
from filiera.report.exports import write_exports  # noqa: F401
from filiera.report.page.assembly import write_report_data  # noqa: F401
from filiera.report.workbooks import write_scenario_workbooks, write_workbooks  # noqa: F401
