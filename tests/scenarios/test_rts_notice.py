import cosim


def test_a_copy_of_rts_gmlc_carries_its_data_use_notice(tmp_path, data):
    copy = cosim.init(tmp_path / "copy", "rts-gmlc", data=data)
    assert "DATA USE DISCLAIMER AGREEMENT" in (copy / "scenario.toml").read_text(encoding="utf-8")
