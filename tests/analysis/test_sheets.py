import csv
import random

import pandas as pd
import pytest

from tsp12.analysis.sheets import read_csv, write_csv
from tsp12.errors import InputError

FORMULAS = ["=1+1", "+A1", "-2+3", "@SUM(A1)", "\t=1", "\r=1", "  =1", "\uff1d1"]
LOOKALIKES = ["007", "1e3", "1.", ".5", "True", "NA", "nan", "inf", "None", "'", "''x", " "]


@pytest.mark.parametrize("text", [*FORMULAS, *LOOKALIKES, 'a,"b"\nc\rd', "naïve 図", "7/6"])
def test_text_comes_back_as_written(tmp_path, text):
    write_csv(pd.DataFrame({text: [text], "n": [3]}), tmp_path / "t.csv")
    assert read_csv(tmp_path / "t.csv").to_dict("list") == {text: [text], "n": [3]}


def test_random_text_comes_back_as_written(tmp_path):
    rng = random.Random(0)
    cells = ["".join(rng.choices("01.eE+-=' \t\r\n,\"x", k=rng.randint(1, 4))) for _ in range(600)]
    row = {f"c{i}": cell for i, cell in enumerate(cells)}
    write_csv(pd.DataFrame([row]), tmp_path / "t.csv")
    assert read_csv(tmp_path / "t.csv").to_dict("records") == [row]


def test_no_cell_is_a_formula_and_plain_names_are_left_alone(tmp_path):
    write_csv(pd.DataFrame({"=name": [*FORMULAS, "3opt++"]}), tmp_path / "t.csv")
    with (tmp_path / "t.csv").open(newline="", encoding="utf-8") as file:
        cells = [cell for (cell,) in csv.reader(file)]
    assert cells == ["'=name", *(f"'{text}" for text in FORMULAS), "3opt++"]


def test_numbers_truth_values_and_gaps_keep_their_types(tmp_path):
    frame = pd.DataFrame(
        {
            "cost": pd.array([2**62 + 1, None, -3], "Int64"),
            "ratio": pd.array([7 / 6, 0.1 + 0.2, None], "Float64"),
            "optimal": pd.array([True, None, False], "boolean"),
            "message": pd.array([None, "=x", "y"], "string"),
        }
    )
    write_csv(frame, tmp_path / "t.csv")
    pd.testing.assert_frame_equal(read_csv(tmp_path / "t.csv"), frame, check_exact=True)


def test_an_empty_file_is_refused_by_name(tmp_path):
    (tmp_path / "t.csv").touch()
    with pytest.raises(InputError, match=r"t\.csv: not a UTF-8 CSV table"):
        read_csv(tmp_path / "t.csv")
