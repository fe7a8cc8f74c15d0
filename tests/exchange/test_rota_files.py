import io
from dataclasses import replace

import polars as pl
import pytest
from sample_bundles import content, rewritten, rota_bundle

from bdrp_tools.exchange.files import bundle_bytes, read_bundle
from bdrp_tools.model.rota import Rota
from bdrp_tools.support.errors import InputError, SolverError


@pytest.mark.parametrize("is_fixed", [False, True])
def test_a_rota_comes_back_with_its_proofs(is_fixed):
    bundle = rota_bundle(is_fixed=is_fixed)
    assert content(read_bundle(bundle_bytes(bundle))) == content(bundle)


def test_the_table_has_every_day_of_every_line_and_then_the_uncovered_duties():
    rows = pl.read_parquet(io.BytesIO(bundle_bytes(rota_bundle(is_fixed=False)))).rows()
    assert len(rows) == 15
    assert rows[:2] == [(1, "Mon", "A", 360, 840, 450, "early", "tram"), (1, "Tue", *[None] * 6)]
    assert rows[-1][:3] == (None, "Mon", "B")


def test_a_rota_that_breaks_a_rule_is_not_written():
    bundle = rota_bundle(is_fixed=False)
    with pytest.raises(SolverError, match=r"a rota that breaks a rule .*line 2 Mon: A takes 1"):
        bundle_bytes(replace(bundle, rota=Rota(bundle.rota.lines[:1] * 2)))


def test_a_missing_row_is_not_taken_for_a_day_off():
    with pytest.raises(InputError, match="lacks a row"):
        read_bundle(rewritten(rota_bundle(is_fixed=False), lambda table: table.slice(1)))


def test_the_bound_of_a_rota_does_not_pass_to_its_instance():
    assert read_bundle(bundle_bytes(replace(rota_bundle(is_fixed=False), kind="instance"))).bound is None
