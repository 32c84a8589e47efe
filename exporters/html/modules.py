"""Joins ES modules into one script, since a page on disk may not import files.

It knows the two forms that the viewers use: `import { a, b } from "./c.js";`, and `export`
before a declaration. Each module keeps a scope of its own.
"""

import posixpath
import re
from collections.abc import Callable

IMPORT = re.compile(r'^import (\{[^}]*\}) from "(\.[^"]+)";$', re.MULTILINE)
EXPORT = re.compile(r"^export ((?:const|class|(?:async )?function\*?) (\w+))", re.MULTILINE)
COMMENT = re.compile(r"^ */\*\*(?:(?!\*/).)*\*/\n", re.MULTILINE | re.DOTALL)


def joined(entry: str, read: Callable[[str], str]) -> str:
    """The module `entry`, after all that it needs."""
    scripts: dict[str, str] = {}

    def add(name: str) -> None:
        def imported(match: re.Match[str]) -> str:
            needed = posixpath.normpath(posixpath.join(posixpath.dirname(name), match[2]))
            if needed not in scripts:
                add(needed)
            return f'const {match[1].replace(" as ", ": ")} = modules["{needed}"];'

        source = IMPORT.sub(imported, COMMENT.sub("", read(name)))
        body, names = EXPORT.sub(r"\1", source), (each[2] for each in EXPORT.finditer(source))
        exported = f"return {{ {', '.join(names)} }};"
        scripts[name] = f'modules["{name}"] = await (async () => {{\n{body}{exported}\n}})();\n'

    add(entry)
    return "const modules = {};\n" + "".join(scripts.values())
