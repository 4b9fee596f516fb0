"""Small files built in memory, and short ways to read them."""

import csv
import io
from pathlib import Path

import pytest
import xlsxwriter

from formats.reading import Upload, read_upload
from rules.engine import evaluate
from rules.errors import InputError

EXAMPLES = Path(__file__).parents[3] / "examples" / "bom"

WAVE = {"part": "WPU-50-100-CR", "time_s": "2", "speed_rpm": "15", "torque_nm": "20"}
WAVE |= {"required_life_h": "10000", "ambient_c": "25", "mounting": "horizontal"}
WORM = {"part": "BP120-60", "torque_nm": "300", "input_speed_rpm": "1500", "hours_per_day": "16"}
WORM |= {"starts_per_hour": "4", "load_class": "uniform", "holds_load": "no", "ambient_c": "25", "mounting": "standard"}


def delimited(rows, separator=","):
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(rows)
    return text.getvalue()


def table(*records, separator=","):
    headers = list(dict.fromkeys(key for record in records for key in record))
    return delimited([headers, *([record.get(key, "") for key in headers] for record in records)], separator)


def without(record, *keys):
    return {key: value for key, value in record.items() if key not in keys}


def workbook(sheets, edit=None):
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
        if edit:
            edit(book, book.worksheets()[0])
    return Upload("bom.xlsx", buffer.getvalue())


def upload(content, name):
    if content is None or isinstance(content, Upload):
        return content
    return Upload(name, content.encode() if isinstance(content, str) else content)


def reading(pack, bom, name="bom.csv", loads=None, mapping=None, **options):
    loads, mapping = upload(loads, "loads.csv"), upload(mapping, "mapping.yaml")
    return read_upload(upload(bom, name), pack, loads=loads, mapping=mapping, **options)


def lines(pack, *args, **options):
    return reading(pack, *args, **options).request.lines


def verdicts(pack, *args, **options):
    return {line.id: line.verdict for line in evaluate(pack, reading(pack, *args, **options).request).summaries}


def problems(line):
    return " | ".join(f"{entry['place']}: {entry['field']}: {entry['cause']}" for entry in line.get("problems", []))


def refused(pack, *args, **options):
    with pytest.raises(InputError) as caught:
        reading(pack, *args, **options)
    return str(caught.value)
