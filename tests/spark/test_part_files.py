def test_a_table_still_reads_after_its_files_are_tagged_in_place(spark, cli, tmp_path):
    times = "('2026-03-13 20:59:00'), ('2026-03-13 21:30:00')"
    spark.sql(f"select timestamp(time) as time, 1.5 as price from values {times} t(time)").write.parquet(
        str(tmp_path / "table")
    )
    before = spark.read.parquet(str(tmp_path / "table")).orderBy("time").collect()
    for part in tmp_path.glob("table/part-*"):
        assert cli("tag", part, "--product", "FDAX", "--front-month", "-o", part).code == 0
    after = spark.read.parquet(str(tmp_path / "table")).orderBy("time")
    assert after.select("time", "price").collect() == before
    assert [(row.is_open, row.phase) for row in after.collect()] == [(True, "continuous"), (False, "closed")]
