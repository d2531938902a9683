"""Writes a copy of the library in which each header is a Clang submodule.

A submodule sees only what it includes, so one pass shows that every header compiles alone. Boost
and the standard library cannot be parsed once for each, so they are submodules too, as wholes.
`tests/run --long` compiles each real header by itself.
"""
import collections
import pathlib
import re
import sys


def group_of(name: str) -> str:
    return "boost" if name.startswith("boost/") else "base"


def main() -> None:
    work = pathlib.Path(sys.argv[1]).resolve()
    groups: dict[str, set[str]] = collections.defaultdict(set)

    def redirected(include: re.Match[str]) -> str:
        if include[1] == "arm_neon.h":
            return include[0]
        groups[group_of(include[1])].add(include[0])
        return f'#include "{group_of(include[1])}.hpp"'

    library = pathlib.Path("include")
    texts = {path.relative_to(library): re.sub(r"#include <(.*)>", redirected, path.read_text())
             for path in sorted(library.rglob("*.hpp"))}
    for group, lines in groups.items():
        # Everything outside rests on the standard library and on Eigen.
        first = "" if group == "base" else '#include "base.hpp"\n'
        texts[pathlib.Path(f"{group}.hpp")] = "#pragma once\n" + first + "\n".join(sorted(lines))
    modules = []
    for number, (name, text) in enumerate(texts.items()):
        (work / name).parent.mkdir(parents=True, exist_ok=True)
        (work / name).write_text(text + "\n")
        modules.append(f'module h{number} {{ header "{work / name}" export * }}\n')
    (work / "module.modulemap").write_text("module ferrodrop {\n" + "".join(modules) + "}\n")


if __name__ == "__main__":
    main()
