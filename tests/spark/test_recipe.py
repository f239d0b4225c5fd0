from pathlib import Path

from tests.support import run_recipe_on_ticks


def test_a_partitioned_folder_gets_the_labels_of_tag(spark, cli, rules_file, monkeypatch):
    from pyspark.sql import DataFrameReader, DataFrameWriter

    for kind in (DataFrameReader, DataFrameWriter):  # Spark was started in another folder.
        monkeypatch.setattr(
            kind, "parquet", lambda self, path, real=kind.parquet: real(self, str(Path(path).resolve()))
        )
    found, expected = run_recipe_on_ticks("label_on_spark.py", cli, rules_file, monkeypatch)
    assert found == expected
    assert len(found) > 3000
