from dqviz.formats.vcd import Trace, write_vcd


def test_only_changes_are_written_and_the_last_step_has_an_end():
    text = write_vcd([Trace("inputs", "a", [False, True, True]), Trace("outputs", "error", [False, False, True])])
    assert text.partition("$enddefinitions $end\n")[2] == "#0\n$dumpvars\n0s0\n0s1\n$end\n#1\n1s0\n#2\n1s1\n#3\n"


def test_any_name_becomes_one_distinct_identifier():
    names = ["a<1>", "a[1]", "x $end\n#5", "x.$end #5", "7", "", "größe"]
    text = write_vcd([Trace("inputs", name, [True]) for name in names])
    references = [" ".join(line.split()[4:-1]) for line in text.splitlines() if line.startswith("$var")]
    assert references == ["a [1]", "a_2 [1]", "x__end__5", "x__end__5_2", "_7", "_", "gr__e"]
