import io
import zipfile
from decimal import Decimal

import pytest
from lxml import etree

from rulebook._output.blocks import Branch, Bullets, Detail, Figure, Link, Paragraph, Piece, Table, TableRow, Tree
from rulebook._output.document import to_document
from rulebook._output.html import report_page
from rulebook._output.markdown import to_markdown
from rulebook._output.text import to_text
from rulebook._output.workbook import to_workbook

URL = "https://example.org/a_(b)?c=1"
WORD = {"w": "http://schemas.openxmlformats.org/wordprocessingml/2006/main"}
WRITERS = [to_text, to_markdown, report_page, to_workbook, to_document]


def written(write, blocks):
    if isinstance(content := write(blocks), str):
        return content
    with zipfile.ZipFile(io.BytesIO(content)) as parts:
        return "".join(parts.read(name).decode(errors="replace") for name in parts.namelist())


def places(link):
    return [
        Bullets([link]),
        Table(("Rule", "Source"), [TableRow(("Feed", link))]),
        Table(("Source", "Rule"), [TableRow((link, "Feed"))]),
        Tree([Branch("Feed", details=[Detail("Source", link)])]),
    ]


@pytest.mark.parametrize("write", WRITERS)
def test_a_link_keeps_its_words_and_its_address_wherever_it_stands(write):
    for block in places(Link("The charter", URL)):
        content = written(write, [block])
        assert URL in content and "The charter" in content


@pytest.mark.parametrize("write", WRITERS)
@pytest.mark.parametrize(
    "url", ["javascript:nowhere()", "file:///nowhere", 'https://nowhere" id="x', "https://nowhere>\n"]
)
def test_any_other_address_is_left_out(write, url):
    content = written(write, places(Link("The charter", url)))
    assert "nowhere" not in content and "The charter" in content


@pytest.mark.parametrize("write", WRITERS)
def test_a_flag_shows_in_every_format(write):
    assert "invented" in written(write, [Tree([Branch("Feed", flag="invented")])]).lower()


def test_a_redline_is_tracked_changes_that_can_be_accepted_or_rejected():
    redline = [Piece("Feed is "), Piece("two ", "removed"), Piece("three <b> ", "added"), Piece("bales.")]
    content = to_document([Tree([Branch("Feed", details=[Detail("", redline)])])])
    line = etree.fromstring(zipfile.ZipFile(io.BytesIO(content)).read("word/document.xml")).findall(".//w:p", WORD)[1]
    accepted = line.xpath("w:r/w:t/text() | w:ins/w:r/w:t/text()", namespaces=WORD)
    rejected = line.xpath("w:r/w:t/text() | w:del/w:r/w:delText/text()", namespaces=WORD)
    assert ("".join(rejected), "".join(accepted)) == ("Feed is two bales.", "Feed is three <b> bales.")
    assert len(set(line.xpath("*/@w:id", namespaces=WORD))) == 2


def test_a_document_takes_any_text_and_holds_no_time_of_writing():
    blocks = [Paragraph("a\x00\x1b\uffff<w:p>"), Table(("A", "B"), [TableRow(("Hay", Figure(Decimal("1234.5"))))])]
    assert {part.date_time[0] for part in zipfile.ZipFile(io.BytesIO(to_document(blocks))).infolist()} == {1980}
    content = written(to_document, blocks)
    assert "1,234.50" in content and "a\\x00\\x1b\ufffd&lt;w:p&gt;" in content
