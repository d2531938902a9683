"""Each C++ listing of the manual stands in a compiled source, and each link leads somewhere."""
import pathlib
import re
import sys


def squeezed(code: str) -> str:
    return re.sub(r"\s+", "", code)


def anchors(page: pathlib.Path) -> set[str]:
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def main() -> int:
    sources = [squeezed(path.read_text()) for folder in ("examples", "tests", "bench", "include")
               for path in pathlib.Path(folder).rglob("*.[ch]pp")]
    faults = []
    for page in [pathlib.Path("README.md"), *sorted(pathlib.Path("docs").rglob("*.md"))]:
        text = page.read_text()
        for listing in re.findall(r"^```cpp\n(.*?)^```", text, re.MULTILINE | re.DOTALL):
            # Its paragraphs may come from different places, such as includes and a function.
            for paragraph in listing.split("\n\n"):
                if not any(squeezed(paragraph) in source for source in sources):
                    faults.append(f"{page}: this listing is in no compiled source:\n{paragraph}")
        prose = re.sub(r"```.*?```|`[^`]*`", "", text, flags=re.DOTALL)
        for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)", prose):
            target = page.parent / name if name else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                faults.append(f"{page}: the link to {name}#{anchor} leads nowhere")
    for fault in faults:
        print(fault)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
