import pytest
from odf import opendocument, table, text
from openpyxl import Workbook


@pytest.fixture
def saved(tmp_path):
    """Save text as a file."""

    def save(content, encoding="utf-8", name="table.csv"):
        path = tmp_path / name
        path.write_bytes(content.encode(encoding))
        return path

    return save


@pytest.fixture
def xlsx(tmp_path):
    """Save rows as a workbook; `change` may alter the sheet first."""

    def save(rows, change=None):
        book = Workbook()
        for row in rows:
            book.active.append(row)
        if change:
            change(book.active)
        book.save(tmp_path / "table.xlsx")
        return tmp_path / "table.xlsx"

    return save


@pytest.fixture
def ods(tmp_path):
    """Save rows as an OpenDocument sheet. A cell is a value, or (shown text, attributes)."""

    def save(rows):
        sheet = table.Table(name="Sheet1")
        for values in rows:
            sheet.addElement(row := table.TableRow())
            for value in values:
                number = {"valuetype": "float", "value": value}
                plain = (value, {"valuetype": "string"} if isinstance(value, str) else number)
                shown, attributes = value if isinstance(value, tuple) else plain
                row.addElement(cell := table.TableCell(**attributes))
                cell.addElement(text.P(text=str(shown)))
        book = opendocument.OpenDocumentSpreadsheet()
        book.spreadsheet.addElement(sheet)
        book.save(str(tmp_path / "table.ods"))
        return tmp_path / "table.ods"

    return save
