import rulebook
from tests.rulebook.helpers import run


def test_the_graph_is_that_of_the_date():
    assert ("gap_risk", "var_charge") in rulebook.graph("2018-02-26").edges
    assert "gap_risk" not in [node.name for node in rulebook.graph("2018-02-25").nodes]


def test_one_rule_brings_only_what_it_uses():
    names = {node.name for node in rulebook.graph(rule="backtesting_charge").nodes}
    assert {"backtests", "coverage_target"} <= names
    assert not {"positions", "required_fund_deposit"} & names


def test_the_public_graph_joins_rules_through_those_between():
    graph = rulebook.graph(public=True)
    assert ("haircut_charge", "volatility_charge") in graph.edges and ("var_quantile", "ewma_var") in graph.edges
    assert "var_multiplier" not in [node.name for node in graph.nodes]


def test_dot_and_mermaid_hold_the_same_edges():
    dot, mermaid = (run("graph", "--rule", "margin_floor", *more).stdout for more in ((), ("--format", "mermaid")))
    assert dot.startswith("digraph") and '"floor_balanced_rate" -> "margin_floor";' in dot
    assert mermaid.startswith("flowchart") and "r_floor_balanced_rate --> r_margin_floor" in mermaid
    assert dot.count(" -> ") == mermaid.count(" --> ")


def test_a_rule_of_another_date_is_an_error():
    result = run("graph", "--as-of", "2017-01-03", "--rule", "gap_risk")
    assert result.exit_code == 2 and "SR-NSCC-2017-020" in result.stderr


def test_a_proposals_id_stays_text(stables, tmp_path):
    (path := tmp_path / "mine.yaml").write_text("filing: 'a\"]; b'\ntitle: Mine\nstate: proposed")
    graph = rulebook.graph(rules=stables, overlay=path)
    assert 'label="a\\"]; b is proposed' in graph.to_dot()
    assert 'notice["a#34;#93;#59; b is proposed' in graph.to_mermaid()
