"""Joins all C++ sources into a few units for clang-tidy, and prints their paths.

Nearly all of clang-tidy's time goes into Eigen, which a joined unit instantiates once.
"""
import pathlib
import re
import subprocess
import sys

# These define what a framework or a linker looks for by name, or set macros for a library, so
# they stand alone.
ALONE = ("tests/support/main.cpp", "tests/fuzz/fuzzer.cpp", "apps/cli/startup.cpp",
         "apps/options/toml_document.cpp", "apps/python/module.cpp")
# These hold only includes.
LEFT_OUT = ":!apps/library"


def tracked(*patterns: str) -> list[pathlib.Path]:
    names = subprocess.check_output(["git", "ls-files", *patterns], text=True).split()
    return [pathlib.Path(name) for name in names]


def includes(source: pathlib.Path) -> list[str]:
    lines = []
    for line in re.findall(r'^#include [<"].*[>"]', source.read_text(), re.MULTILINE):
        beside = source.parent / line[len('#include "'):-1]
        lines.append(f'#include "{beside.resolve()}"' if beside.is_file() else line)
    return lines


def needs_namespace(source: pathlib.Path) -> bool:
    """A program does, unless it is a test that continues the namespace of its support header."""
    text = source.read_text()
    continues = re.search(r'"support/(\w+)\.hpp".*^namespace \1 \{', text, re.M | re.S)
    return not continues and bool(re.search(r"^(int main\(|BENCHMARK|TEST_CASE)", text, re.M))


def joined(sources: list[pathlib.Path]) -> str:
    """Each program gets a namespace of its own, after everything that it includes."""
    lines = [f'#include "{header.resolve()}"' for header in tracked("include/*.hpp")]
    lines += [line for source in sources for line in includes(source)]
    for number, source in enumerate(sources):
        body = f'#include "{source.resolve()}"'
        wrapped = f"namespace source{number} {{\n{body}\n}}"
        lines.append(wrapped if needs_namespace(source) else body)
    return "\n".join(lines) + "\n"


def main() -> None:
    folder = pathlib.Path(sys.argv[1])
    (folder / "everything.hpp").write_text("")
    unit = folder / "all.cpp"
    sources = tracked("*.cpp", LEFT_OUT)
    unit.write_text(joined([source for source in sources if str(source) not in ALONE]))
    print(unit, *ALONE, sep="\n")


if __name__ == "__main__":
    main()
