"""The functions that a node runs are linked side by side."""

import re
import subprocess
from fnmatch import fnmatchcase

import pytest
from party import CORDON, ROOT


def test_the_nodes_loop_is_in_its_own_section_and_the_bag_reader_is_not():
    headers = subprocess.check_output(["readelf", "-W", "--sections", "-p", ".comment", CORDON], text=True)
    if re.search(r"\b(gold|mold)\b", headers):
        pytest.skip("this linker takes no layout")
    table = subprocess.check_output(["objdump", "--syms", "--demangle", CORDON], text=True)

    def sections(function):
        return set(re.findall(rf" F (\S+)\t.*{function}$", table, re.MULTILINE))

    assert sections("Node>?::spin_once") == {".text.node"}
    assert sections("sqlite3_step") == {".text"}


# Each has the name that is traced, and that function's symbol in the legacy mangling and in v0.
FUNCTIONS = [
    (
        "cordon::agent::tick::<impl cordon::agent::Agent>::tick",
        "_ZN6cordon5agent4tick38_$LT$impl$u20$cordon..agent..Agent$GT$4tick17h0123456789abcdefE",
        "_RNvMNtNtCs1_6cordon5agent4tickNtB4_5Agent4tick",
    ),
    (
        "<alloc::vec::Vec<T,A> as core::ops::drop::Drop>::drop",
        "_ZN70_$LT$alloc..vec..Vec$LT$T$C$A$GT$$u20$as$u20$core..ops..drop..Drop$GT$4drop17h0123456789abcdefE",
        "_RNvXNtCs1_5alloc3vecINtB2_3VechENtNtNtCs2_4core3ops4drop4Drop4drop",
    ),
    (
        "core::num::<impl i64>::from_str_radix",
        "_ZN4core3num21_$LT$impl$u20$i64$GT$14from_str_radix17h0123456789abcdefE",
        "_RNvMNtCs2_4core3numx14from_str_radix",
    ),
]


@pytest.mark.parametrize("index", range(len(FUNCTIONS)))
def test_a_pattern_finds_its_function_in_both_manglings_and_no_other(monkeypatch, index):
    monkeypatch.syspath_prepend(ROOT / "benches")
    from layout import pattern

    symbols = [symbol for _, *symbols in FUNCTIONS for symbol in symbols]
    name, *own = FUNCTIONS[index]
    assert [symbol for symbol in symbols if fnmatchcase(symbol, pattern(name))] == own
