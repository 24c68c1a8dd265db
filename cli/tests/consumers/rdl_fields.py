"""Compiles SystemRDL files, and prints a line for each field of the last address map."""

import sys

from systemrdl.compiler import RDLCompiler
from systemrdl.node import FieldNode


def describe(field: FieldNode) -> str:
    register = field.parent
    mask = ((1 << field.width) - 1) << field.lsb
    access = field.get_property("onwrite") or field.get_property("sw")
    reset = field.get_property("reset")
    place = f"{register.absolute_address} {mask}"
    return f"{register.inst_name} {field.inst_name} {access.name} {place} {reset}"


compiler = RDLCompiler()
for path in sys.argv[1:]:
    compiler.compile_file(path)
for node in compiler.elaborate().descendants():
    if isinstance(node, FieldNode):
        print(describe(node))
