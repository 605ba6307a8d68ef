"""`describe` and `plugins` say what the records say."""

import re

import pytest
from click.testing import CliRunner
from support import block, invented

from cgeblocks import Definition, Model
from cgeblocks._cli import main
from cgeblocks._describe.model import about


def output(*arguments):
    run = CliRunner().invoke(main, arguments)
    assert run.exit_code == 0, run.output
    return re.sub(r"\s+", " ", run.output)


def test_the_overview_follows_the_closure():
    usual, held = (
        re.search("Fixed (.*) Free: solved for (.*) Free parameters", output(*arguments))
        for arguments in (
            ["describe", "invented"],
            ["describe", "invented", "--set", "blocks.government.balance=lump_sum"],
        )
    )
    assert " TLS " in usual[1] and " SGT " in usual[2]
    assert " SGT " in held[1] and " TLS " in held[2]


def test_a_symbol_has_its_meaning_dimensions_equation_and_block():
    text = output("describe", "invented", "PP")
    assert "PP[industry, region]: Unit cost" in text
    assert "block production, equation 78" in text
    assert "PP = v * PVA + io * PCI" in text


def test_a_misspelt_symbol_gets_a_suggestion():
    run = CliRunner().invoke(main, ["describe", "invented", "xst"])
    assert run.exit_code == 1
    assert "Did you mean 'XST'" in run.output


@pytest.mark.parametrize(
    "text",
    [
        "IR - (IT - IR)",
        "IR / (IT * IR)",
        "(IR + 1) ** (-IR)",
        "(IR ** 2) ** 3",
        "1 - 2 / IR",
        "-(IR + IT) + IR",
        "IR * (-2)",
    ],
)
def test_brackets_keep_a_formulas_meaning(text):
    def formula(m):
        return eval(text, {"IR": m.IR, "IT": m.IT})

    model = Model(invented(), blocks=block(Definition("a", "", "rate", formula)))
    assert f"Equation      a = {text}" in about(model._calibrated, "a")


@pytest.mark.parametrize("config", ["invented", "pep-1-t", "stdcge"])
def test_every_symbol_can_be_described(config):
    model = Model(config)._calibrated
    for name, record in model.registry.symbols.items():
        assert record.description in next(about(model, name))


def test_plugins_lists_options_with_their_defaults():
    text = output("plugins", "capital")
    assert 'mobility = "fixed"' in text
    assert "One of fixed, regional, mobile" in text


def test_what_has_no_cell_in_a_closure_is_left_out():
    model = Model(invented())._calibrated
    assert "Equation      EXD = EXD_O * pop[total] * (e * PWX / PE_FOB) ** sigma_XD" in about(
        model, "EXD"
    )
    assert "IND_OWN" not in "".join(about(model, "IND"))
    assert "PEG" not in "".join(about(model, "CAB"))
