"""MkDocs hooks that make a site of pages which are written to be read in the repository.

MkDocs knows only `docs/`. These hooks bring in the README and CONTRIBUTING, and the other files that a page
links to. A link to something that does not exist is left as it is, so that the strict build fails on it.
"""

import os
import re
from collections.abc import Iterator
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files, InclusionLevel

# The pages beside `docs/`, with their names in the site.
TOP_PAGES = {"README.md": "index.md", "CONTRIBUTING.md": "contributing.md"}
# A browser would download these, so their copies end in `.txt`.
SOURCE_SUFFIXES = ("", ".py", ".toml", ".csv", ".yml", ".md")
# Code comes first, and is matched only to be skipped: `x[i](y)` is no link.
CODE_OR_LINK = re.compile(
    r"```.*?```|`[^`\n]*`|\[(?P<label>[^\[\]]*)\]\((?P<path>[^\s():#]+)(?P<anchor>#[^\s()]*)?\)", re.DOTALL
)


def on_files(files: Files, config: MkDocsConfig) -> Files:
    docs = Path(config.docs_dir)
    sources = {page.src_uri: docs / page.src_uri for page in files.documentation_pages()}
    _list_in_navigation(list(sources), config)
    for name, uri in TOP_PAGES.items():
        files.append(File.generated(config, uri, content=""))
        sources[uri] = docs.parent / name
    for page in files.documentation_pages():
        page.content_string = _with_site_links(sources[page.src_uri], page.src_uri, files, config)
    return files


def _list_in_navigation(pages: list[str], config: MkDocsConfig) -> None:
    navigation = config.nav or []
    if unlisted := sorted(set(pages) - set(_pages_in(navigation))):
        config.nav = [*navigation, {"More": unlisted}]


def _pages_in(entry: object) -> Iterator[str]:
    if isinstance(entry, str):
        yield entry
    elif isinstance(entry, list | dict):
        for child in entry.values() if isinstance(entry, dict) else entry:
            yield from _pages_in(child)


def _with_site_links(source: Path, uri: str, files: Files, config: MkDocsConfig) -> str:
    """Return the text of a page, with its links leading to places in the site."""
    docs = Path(config.docs_dir).resolve()

    def relink(match: re.Match[str]) -> str:
        if not match["path"]:
            # In a table, GitHub wants a bar in code escaped, and MkDocs would show the backslash.
            return match[0] if match[0].startswith("```") else match[0].replace("\\|", "|")
        target = (source.parent / match["path"]).resolve()
        if not (target.exists() and target.is_relative_to(docs.parent)):
            return match[0]
        if target.is_dir():
            return match["label"]  # a site has no page for a folder
        place = os.path.relpath(_place_in_site(target, docs, files, config), Path(uri).parent)
        return f"[{match['label']}]({place}{match['anchor'] or ''})"

    return CODE_OR_LINK.sub(relink, source.read_text(encoding="utf-8"))


def _place_in_site(target: Path, docs: Path, files: Files, config: MkDocsConfig) -> str:
    """Return where the site has this file of the repository, and add it if it is not there yet."""
    name = target.relative_to(docs.parent).as_posix()
    if name in TOP_PAGES:
        return TOP_PAGES[name]
    if target.is_relative_to(docs):
        return target.relative_to(docs).as_posix()
    uri = f"repository/{name}" + (".txt" if target.suffix in SOURCE_SUFFIXES else "")
    if not files.get_file_from_path(uri):
        files.append(
            File.generated(config, uri, abs_src_path=str(target), inclusion=InclusionLevel.NOT_IN_NAV)
        )
    return uri
