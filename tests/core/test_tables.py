"""The reader of users' tables: every way of saving a table gives its numbers, or a message."""

import zipfile
from datetime import date

import numpy as np
import openpyxl
import pandas as pd
import pytest

from cgeblocks import ConfigError, DataError, Sam, read_table

LABELS = ["Café", "Métal", "Blé"]
VALUES = [1234.5, -20.25, 0.0]
CLEAN = "product,value\nCafé,1234.5\nMétal,-20.25\nBlé,0\n"


@pytest.fixture
def saved(tmp_path):
    def save(content, encoding="utf-8"):
        file = tmp_path / "table.csv"
        file.write_bytes(content.encode(encoding) if isinstance(content, str) else content)
        return file

    return save


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def ods(path, rows):
    def cell(value):
        if isinstance(value, str) and value.startswith("#"):
            kind = 'table:formula="of:=1/0" office:value-type="string" office:string-value=""'
        elif isinstance(value, str):
            kind = 'office:value-type="string"'
        else:
            kind = f'office:value-type="float" office:value="{value}"'
        return f"<table:table-cell {kind}><text:p>{value}</text:p></table:table-cell>"

    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text", "manifest")
    )
    body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", f"<manifest:manifest {spaces}/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="S">{body}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return path


def assert_clean(table):
    assert table.columns == ["product", "value"]
    assert list(table.labels(["product"])["product"]) == LABELS
    assert list(table.numbers("value")) == VALUES


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings(saved, encoding):
    assert_clean(read_table(saved(CLEAN.replace("\n", "\r\n"), encoding)))


@pytest.mark.parametrize("encoding", ["mac-roman", "cp850"])
def test_another_code_page_must_be_named(saved, encoding):
    with pytest.raises(DataError, match="`encoding`"):
        read_table(saved(CLEAN, encoding))
    assert_clean(read_table(saved(CLEAN, encoding), encoding=encoding))


@pytest.mark.parametrize(
    ("label", "encoding"),
    [
        *((label, "cp1251") for label in ("Газ", "ДХ", "Б1", "Нефть и газ")),
        *((label, "cp1250") for label in ("Usługi", "Łódź", "Průmysl", "Erdő")),
        *(("Côte", code_page) for code_page in ("mac-roman", "cp850")),
        ("Газ", "koi8-r"),
        ("ΦΠΑ", "cp1253"),
        ("Tarım", "cp1254"),  # noqa: RUF001
        ("מס", "cp1255"),
        ("米", "gbk"),
    ],
)
def test_short_labels_in_another_code_page_are_not_garbled(saved, label, encoding):
    file = saved(f"product,value\nOil,1\n{label},2\n", encoding)
    with pytest.raises(DataError, match=r"line 3: .*--encoding"):
        read_table(file)
    assert read_table(file, encoding=encoding).labels(["product"])["product"][1] == label


@pytest.mark.parametrize(
    "label",
    [
        *("Impôts à payer", "É.-U.", "Î.-P.-É.", "« Agréée »", "Main-d’œuvre", "Où", "ÉTÉ", "n°1"),
        *("Importações", "Año", "¿Qué?", "Größe", "Öl", "Città", "Søfart", "m³", "£m", "M€"),
    ],
)
def test_western_labels_need_no_encoding(saved, label):
    table = read_table(saved(f"product,value\n{label},2\n", "cp1252"))
    assert table.labels(["product"])["product"][0] == label


@pytest.mark.parametrize(
    "text",
    [
        "product;value\nCafé;1234,5\nMétal;-20,25\nBlé;0\n",
        "product;value\nCafé;1\u00a0234,5\nMétal;\u221220,25\nBlé;-\n",
        "product;value\nCafé;1.234,5\nMétal;(20,25)\nBlé;\u2013\n",
        "product\tvalue\nCafé\t1\u202f234,50 $\nMétal\t20,25-\nBlé\t0,00\n",
        'product,value\nCafé,"$1,234.50"\nMétal,(20.25)\nBlé, -  \n',
        "sep=;\nproduct;value\nCafé;1'234.5\nMétal;-2.025E1\nBlé;+0\n",
        " Product , VALUE \n Cafe\u0301 ,1234.5\nMétal\u00a0,-20.25\nBlé,0",
        "Table 1, revised\n\nproduct,value\nCafé,1234.5\n,\nMétal,-20.25\nBlé,0\n\nIn millions\n",
        "Prices;\n;\nproduct;value\nCafé;1234,5\nMétal;-20,25\nBlé;0\nSource : ISQ, 2011;\n",
        ",product,value,\n0,Café,1234.5,\n1,Métal,-20.25,\n2,Blé,0,\n",
        CLEAN + "Total,1214.25\n",
        "product,value,Source,notes\nCafé,1234.5,ISQ 2011,\nMétal,-20.25,,revised\nBlé,0,,\n",
        CLEAN.replace("Blé", "product,value\nBlé"),
        CLEAN.replace("\n", "\r\r\n"),
    ],
)
def test_forms_of_csv(saved, text):
    assert_clean(read_table(saved(text)))


def test_other_formats(tmp_path):
    rows = [["product", "value"], *map(list, zip(LABELS, VALUES, strict=True))]
    shifted = [["A title"], [], *([None, *row] for row in rows)]
    assert_clean(read_table(workbook(tmp_path / "t.xlsx", Notes=[["Read me"]], Data=shifted)))
    assert_clean(read_table(ods(tmp_path / "t.ods", rows)))
    frame = pd.DataFrame(rows[1:], columns=rows[0])
    for each in (frame, frame.set_index("product")):
        each.to_parquet(tmp_path / "t.parquet")
        assert_clean(read_table(tmp_path / "t.parquet"))


@pytest.mark.parametrize(
    ("text", "point", "comma"),
    [("a;value\nx1;1,234\n", 1234, 1.234), ("a;value\nx1;1.234\n", 1.234, 1234)],
)
def test_an_ambiguous_mark_names_the_option_that_settles_it(saved, text, point, comma):
    with pytest.raises(DataError, match=r"cell B2.*--decimal"):
        read_table(saved(text)).numbers("value")
    assert read_table(saved(text), decimal=".").numbers("value")[0] == point
    assert read_table(saved(text), decimal=",").numbers("value")[0] == comma


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["1,234", "0,5"], [1.234, 0.5]),
        (["1,234", "2.5"], [1234, 2.5]),
        (["1,234", "1,234,567"], [1234, 1234567]),
        (["0,125"], [0.125]),
        (["1 234,567"], [1234.567]),
        (["12,5 %", "(5%)"], [0.125, -0.05]),
    ],
)
def test_other_cells_settle_the_mark(saved, cells, expected):
    text = "a;value\n" + "".join(f"r{row};{cell}\n" for row, cell in enumerate(cells))
    assert list(read_table(saved(text)).numbers("value")) == expected


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("a,x\n", "cell B2: 'x' marks a suppressed"),
        ("a,..\n", "suppressed"),
        ("a,NaN\n", "suppressed"),
        ("a,1\nb,\n", "cell B3 is empty"),
        ("a,1\nlong label\n", "cell B3 is empty"),
        ("a,inf\n", "not a number"),
        ("a,1e999\n", "too large"),
        ("a,1_000\n", "not a number"),
        ("a,1 2\n", "not a number"),
        ("a,(-3)\n", "not a number"),
        ('a,0.5\nb,"0,5"\n', "Use one mark"),
        ("a,0,5\nb,1,5\n", "cell C2 is in a column that has no header"),
        ('a,1\n"b,2\nc,3\nd,4\n', "quotation mark"),
    ],
)
def test_no_bad_cell_becomes_a_number(saved, rows, message):
    with pytest.raises(DataError, match=message):
        read_table(saved("label,value\n" + rows)).numbers("value")


def test_blank_and_suppressed_cells_take_a_value_only_on_request(saved):
    table = read_table(saved("label,value\na,\nb,x\nc,2\n"))
    np.testing.assert_array_equal(table.numbers("value", 7, suppressed=np.nan), [7, np.nan, 2])


@pytest.mark.parametrize(
    ("cell", "message"),
    [("#REF!", "#REF!"), ("=1+1", "never computed"), (date(2020, 1, 2), "2020"), (True, "True")],
)
def test_a_workbooks_faulty_cell_is_not_blank(tmp_path, cell, message):
    file = workbook(tmp_path / "t.xlsx", S=[["label", "value"], ["a", 1], ["b", cell]])
    with pytest.raises(DataError, match=f"sheet 'S', cell B3.*{message}"):
        read_table(file).numbers("value", blank=0)


def test_an_error_in_ods_is_not_blank(tmp_path):
    file = ods(tmp_path / "t.ods", [["label", "value"], ["a", 1], ["b", "#DIV/0!"]])
    with pytest.raises(DataError, match=r"cell B3.*DIV"):
        read_table(file).numbers("value", blank=0)


def test_sheets(tmp_path):
    one, two = [["year", "value"], [2011, 1]], [["year", "rate"], [2012, 2]]
    file = workbook(tmp_path / "t.xlsx", One=one, Two=two)
    with pytest.raises(DataError, match=r"'One', 'Two'.*--sheet"):
        read_table(file)
    with pytest.raises(DataError, match="Did you mean 'Two'"):
        read_table(file, sheet="Twoo")
    for table in (read_table(file, sheet=" two"), read_table(file, having=["rate"])):
        assert table.labels(["year"])["year"][0] == "2012"


def test_rows_are_placed_as_in_the_file(saved):
    table = read_table(saved("Title\n\nlabel,value\na,1\n\na,2\n"))
    with pytest.raises(DataError, match="row 6 repeats"):
        table.require_distinct(["label"])


def test_files_that_cannot_be_tables(tmp_path, saved):
    for content, message in ((b"", "empty"), (b"PK\x03\x04junk", "damaged"), (b"a,\0\1", "text")):
        with pytest.raises(DataError, match=message):
            read_table(saved(content))
    with pytest.raises(DataError, match="folder"):
        read_table(tmp_path)
    with pytest.raises(ConfigError, match="decimal"):
        read_table(saved(CLEAN), decimal=";")


def test_a_header_alone_is_no_table(saved):
    with pytest.raises(DataError, match="no row under its header"):
        read_table(saved("product,value\n"))


def test_a_column_of_numbers_is_never_taken_for_remarks(saved):
    assert read_table(saved("name,value,reference\na,1,2\n")).numbers("reference") == [2]


def test_oversized_input_is_refused(tmp_path, saved):
    with saved("").open("wb") as stream:
        stream.truncate(257 * 2**20)
    with pytest.raises(DataError, match="too large"):
        read_table(tmp_path / "table.csv")
    with pytest.raises(DataError, match="too large"):
        read_table(saved("," * 9000 + "\n" + "a\n" * 9000))
    with pytest.raises(DataError, match="too large: 6,000,001 rows"):
        read_table(saved("1\n" * 6_000_000))
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1000000"] = 1
    book.save(tmp_path / "far.xlsx")
    with pytest.raises(DataError, match="stray cells"):
        read_table(tmp_path / "far.xlsx")


def test_a_sam_has_one_spelling_for_each_account(saved):
    header = "Row_Kind,row,col_kind,col,value\n"
    rows = "industry,AGR,product,agr,5\nProduct, Agr ,INDUSTRY,AGR ,3\nproduct,agr,firm,F,2\n"
    totals = Sam.read(saved(header + rows)).totals()
    assert [key[:2] for key in totals.index] == [
        ("firm", "F"),
        ("industry", "AGR"),
        ("product", "agr"),
    ]
    assert list(totals["receipts"]) == [0, 5, 5]
    with pytest.raises(DataError, match="row 5 repeats"):
        Sam.read(saved(header + rows + "product,AGR,firm,f,1\n"))
