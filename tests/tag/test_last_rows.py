"""The rows at the end of a file, and at the end of a product's life."""

from pathlib import Path


def test_a_last_row_that_starts_with_a_number_is_no_footer(cli):
    Path("in.csv").write_text("id,time,price\n1,2026-03-13T20:59Z,1\n2,2026-03-13T21:30Z,2\n3\n")
    done = cli("tag", "in.csv", "--product", "FDAX")
    assert done.out.splitlines()[-1] == "3,,,false,,"
    assert "footer" not in done.err


def test_the_first_and_last_days_count_as_within_the_life(cli, rules_file):
    desk = rules_file('products.MINE = { like = "FESX", first_day = 2027-06-08, last_day = 2027-06-10 }')
    Path("in.csv").write_text("time\n" + "".join(f"2027-06-{day:02}T12:00Z\n" for day in range(7, 12)))
    assert "Outside the product's life: 2;" in cli("tag", "in.csv", "--product", "MINE", "--rules", desk).err
