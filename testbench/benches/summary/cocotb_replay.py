"""Replays a recording through cocotb, with no model and no comparison but a checksum.

Usage: cocotb_replay.py build TOP SOURCE... | cocotb_replay.py replay TOP RECORDING
"""

import os
import sys
import time
from pathlib import Path

import cocotb
from cocotb.handle import HierarchyObject
from cocotb.runner import get_runner
from cocotb.triggers import Timer


def read_recording(path: Path) -> list[dict[str, int]]:
    """The value of each input in each clock."""
    header, *lines = path.read_text().splitlines()
    return [
        {name: int(digits, 16) for name, digits in zip(header.split(), line.split(), strict=True)}
        for line in lines
    ]


@cocotb.test()
async def replay(block: HierarchyObject) -> None:
    """As fast as cocotb allows: one coroutine, and immediate writes of what has changed."""
    clocks = read_recording(Path(os.environ["RECORDING"]))
    steps = []
    for before, now in zip([{}, *clocks], clocks, strict=False):
        changes = [(getattr(block, pin), now[pin]) for pin in now if before.get(pin) != now[pin]]
        steps.append((changes, now["rst_ni"] and now["out_ready_i"]))
    clock, valid, data = block.clk_i, block.out_valid_o, block.out_data_o
    half_period = Timer(1, "step")
    checksum = 0

    started = time.perf_counter()
    for changes, takes_word in steps:
        for pin, value in changes:
            pin.setimmediatevalue(value)
        clock.setimmediatevalue(0)
        await half_period
        if takes_word and valid.value:
            checksum = (31 * checksum + int(data.value)) % 2**32
        clock.setimmediatevalue(1)
        await half_period
    print(f"replayed {len(steps)} {checksum} {time.perf_counter() - started}", flush=True)


def main(action: str, top: str, *files: str) -> None:
    runner = get_runner("verilator")
    if action == "build":
        os.environ["MAKEFLAGS"] = "-j2 OPT_FAST=-O2 OPT_GLOBAL=-O1"
        runner.build(sources=list(files), hdl_toplevel=top, build_args=["-O3", "-Wno-fatal"])
    else:
        runner.test(
            test_module=Path(__file__).stem,
            hdl_toplevel=top,
            hdl_toplevel_lang="verilog",
            extra_env={"RECORDING": files[0]},
        )


if __name__ == "__main__":
    main(*sys.argv[1:])
