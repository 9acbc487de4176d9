"""A script: a workbook on stdin becomes its visible sheets as JSON on stdout.

It has a process of its own because calamine aborts when a file asks for too much memory, as one
stray cell in a sheet's far corner does. The argument is the most memory to use, in bytes.
"""

import io
import json
import sys
from contextlib import suppress

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum


def main() -> None:
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        with suppress(ValueError, OSError):  # A lower limit is in force already.
            resource.setrlimit(resource.RLIMIT_AS, (int(sys.argv[1]),) * 2)
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    sheets = {
        sheet.name: workbook.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False)
        for sheet in workbook.sheets_metadata
        if sheet.typ == SheetTypeEnum.WorkSheet and sheet.visible == SheetVisibleEnum.Visible
    }
    sys.stdout.write(json.dumps(sheets, default=str))


if __name__ == "__main__":
    main()
