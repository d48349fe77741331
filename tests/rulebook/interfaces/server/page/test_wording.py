"""On the page, a message's flags and commands become controls."""

import ast
import html
import json
import re
import shlex

import pytest

import rulebook
from rulebook._errors import RulebookError, message_of
from rulebook._interfaces import catalog
from rulebook._interfaces.server.app import questions_on_the_page
from rulebook._interfaces.server.page.workbench import Workbench
from rulebook._questions._common.options import open_rulebook
from rulebook._words import shell_word
from tests.rulebook.helpers import DAY
from tests.shared_data import REPOSITORY

TERMINAL = re.compile(r"(?<![\w-])--[a-z][\w-]+|\brulebook (?:evaluate|show|timeline|impact|replay|explain)\b")
# Flags that no request can lead a message to name: it has given one of them, or the question has no tab.
UNREACHED = {"--scheduler", "--overwrite", "--chart"}


@pytest.fixture(scope="module")
def wording():
    return Workbench(open_rulebook({}), questions_on_the_page()).wording(catalog.question("evaluate"))


def words(markup):
    return html.unescape(re.sub(r"<[^>]*>", "", str(markup)))


def cures(markup, kind="applies"):
    return [json.loads(html.unescape(each)) for each in re.findall(rf'data-{kind}="([^"]*)"', str(markup))]


def messages_in_the_source():
    package = REPOSITORY / "rulebook"
    tabs = [package / "_questions" / each.replace("-", "_") for each in (*catalog.on_the_page(), "_common")]
    folders = [*tabs, *(package / each for each in ("_engine", "_inputs", "_rules"))]
    for path in [*(p for each in folders for p in each.rglob("*.py")), *(each.with_suffix(".py") for each in tabs)]:
        nodes = list(ast.walk(ast.parse(path.read_bytes()))) if path.exists() else []
        passed_over = {node.value for node in nodes if isinstance(node, ast.Expr)}
        for node in nodes:
            if isinstance(node, ast.JoinedStr):
                passed_over.update(node.values)
                yield "".join(each.value if isinstance(each, ast.Constant) else "x" for each in node.values)
            elif isinstance(node, ast.Constant) and isinstance(node.value, str) and node not in passed_over:
                yield node.value


def test_every_flag_and_command_that_a_message_names_has_words_on_the_page(wording):
    named = [text for text in messages_in_the_source() if TERMINAL.search(text)]
    left = {found for text in named for found in TERMINAL.findall(words(wording.said(text)))}
    assert len(named) > 150 and left <= UNREACHED


@pytest.mark.parametrize("text", ["Cash", "Money Market", ".", "Misc.", "A:D", "it's $5", 'a "b"', "<b>&", "", "a=b"])
@pytest.mark.parametrize("after", [" (they will be named).", ". Or not.", ".", ", or not."])
def test_a_cure_is_applied_as_a_shell_would_read_it(wording, text, after):
    markup = wording.said(f"Give --exclude {shell_word(f'Type={text}')}{after}")
    assert cures(markup) == [[["exclude", f"Type={text}"]]] and words(markup).endswith(after) and "<b>" not in markup


def test_flags_side_by_side_are_one_cure_and_a_blank_opens_the_form(wording):
    markup = wording.said("Give --scale price=0.01 --scale contract_price=0.01, or --fill price=VALUE.")
    assert cures(markup) == [[["scale", "price=0.01"], ["scale", "contract_price=0.01"]]]
    assert cures(markup, "edits") == [[["fill", "price=VALUE"]]]


def test_what_the_user_gave_or_their_file_says_is_no_cure(wording):
    assert cures(wording.said("--map price=Cost: no table has the heading `Cost`.")) == []
    said = "column `--set a=1`: '--set minimum_deposit=0' is not a number."
    assert cures(wording.said(said)) == [] and words(wording.said(said)) == said.replace("`", "")


def test_a_cure_is_pressed_a_missing_table_is_added_and_an_excerpt_keeps_its_shape(wording):
    assert words(wording.said("If so, give --accept Type.")) == "If so, press Accept “Type” as it is."
    assert words(wording.said("Name its file with --table trades=PATH.")) == "Add it to “Your files”."
    excerpt = "     4 |   <b>: --set a=1\n       |   ^^^"
    assert f"<pre>{html.escape(excerpt)}</pre>" in wording.refusal(f"o.yaml:4:3: Unknown key.\n{excerpt}\n  Mend it.")


BOND = "corporate_bond"


@pytest.mark.parametrize(
    "text",
    [
        f"CUSIP,Symbol,quantity,price,asset_class\nX1,B,100000000,1,{BOND}",
        f"security,quantity,price,asset_class\nB,100000000,1,{BOND}\nUSD,5,1,Money Market",
        f"security,quantity,price,asset_class\nB,100000000,1,{BOND}\nC,5,.,{BOND}",
        f"security,quantity,price,asset_class\nB,100000000,100,{BOND}",
        f"security,quantity,market_value,asset_class\nB,100000000,100000000,{BOND}\nC,5,,{BOND}\nD,5,,{BOND}",
        f"security,quantity,Market Value ($000),asset_class\nB,100000000,100000,{BOND}",
        f"security,quantity,Short Qty,price,asset_class\nB,150000000,50000000,1,{BOND}",
    ],
)
def test_pressing_the_first_cure_gives_the_right_figure(wording, tmp_path, cli, text):
    (path := tmp_path / "positions.csv").write_text(text)
    try:
        message = rulebook.evaluate(path, DAY).warnings[0]
    except RulebookError as error:
        message = message_of(error)
    markup = wording.refusal(message)
    assert not TERMINAL.search(words(markup))
    flags = [word for field, value in cures(markup)[0] for word in (f"--{field}", value)]
    # The haircut is 2% of $100 million.
    assert "is $2,000,000.00" in cli("evaluate", path, "--as-of", DAY, *flags).output, shlex.join(flags)
