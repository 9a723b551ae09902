import pytest

import drcli

from .support import BRAZIL, cli, csv_of, write


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("classify:\n  alpah: 0.1\n", "line 2: unknown key .* the nearest valid key is classify.alpha"),
        ("alpha: 0.1\n", "the nearest valid key is classify.alpha"),
        ("classify:\n  alpha: 5\n", "line 2, key classify.alpha: .* is not between 0 and 0.5"),
        ("ddm:\n  ages: 17-55\n", "multiples of 5"),
        ("icse: [1\n", "not valid YAML"),
        ("sex: m\nsex: f\n", "stands twice"),
        ("- a\n- b\n", "key: value"),
        ("columns: " + "[" * 500 + "]" * 500, "nest"),
        ("a0: &a0 [x, x]\n" + "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n}, ' * 9}]\n" for n in range(9)), "aliases expand"),
        ("icse: !!python/object/apply:os.getcwd []\n", "is a section"),
    ],
    ids=range(10),
)
def test_a_wrong_config_names_its_fault(text, said):
    with pytest.raises(drcli.SettingsError, match=said):
        drcli.read(BRAZIL, config=write(text, "drcli.yaml"))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_config_as_windows_saves_it(encoding):
    config = write("locations:\r\n  Brazil: Brésil\r\n", "drcli.yaml", encoding)
    assert list(drcli.read(BRAZIL, config=config).locations) == ["Brésil"]


def test_an_unknown_keyword_names_the_nearest():
    with pytest.raises(drcli.SettingsError, match="the nearest is census_error"):
        drcli.icse(BRAZIL, censuserror=0.02)


def test_flags_beat_the_config_which_beats_a_preset():
    def ranges(*flags):
        return list(csv_of(cli("ddm", BRAZIL, "--sex", "m", *flags).stdout)["age_lower"])

    write("ddm:\n  preset: un2019\n  ages: {ggb: 10-60, seg: 45-75}\n", "drcli.yaml")
    assert ranges() == [10, 45, 10]
    assert ranges("--ages", "20-70") == [20, 20, 20]


def test_the_configs_inputs_start_from_its_folder():
    write(BRAZIL.read_bytes(), "study/table.csv")
    assert len(csv_of(cli("dcmd", "--config", write("inputs: [table.csv]", "study/mine.yaml")).stdout)) == 2
