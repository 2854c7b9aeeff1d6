"""YAML as plain lists, mappings and text, refusing what it reads otherwise than was meant."""

import re
from pathlib import Path
from typing import Any, NamedTuple, NoReturn

import yaml

from filiera.core.errors import InputError

Place = tuple[str, ...]  # the keys and list positions that lead to a value

_MOST_VALUES, _MOST_LETTERS, _MOST_DEPTH = 200_000, 10_000_000, 30
_COLON = re.compile(r"\s*:")
_NUMBERED = re.compile(r" (#\d[^\r\n]{0,30})")  # as in "Plant #2"
_ESCAPED = re.compile("[\0\a\b\v\f\x1b\x85\u2028\u2029]")  # what \0, \a, \b and the like become


class Written(NamedTuple):
    """How one value stands in the file."""

    line: int
    text: str | None = None  # of a scalar
    blank: bool = False  # a key with nothing after its colon
    cut: str = ""  # a comment that may have been meant as the rest of the value


class Document:
    """`content` leaves out keys with no value; `written` has every place, theirs included."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.written: dict[Place, Written] = {}
        self._letters = 0
        try:
            with path.open("rb") as file:
                data = file.read(_MOST_LETTERS + 1)
            self._require_small(len(data) <= _MOST_LETTERS)
            self._text = yaml.reader.Reader(data).buffer.strip("\ufeff\0")
            self._require_shallow()
            root = yaml.compose(self._text, yaml.CBaseLoader)
        except OSError as error:
            raise InputError(f"{path}: {error.strerror}.\nGive the path of a study file.") from None
        except yaml.reader.ReaderError:
            raise InputError(f"{path}: it is not UTF-8 text.\nSave it as plain UTF-8.") from None
        except InputError:
            raise
        except (yaml.YAMLError, ValueError) as error:
            mark = getattr(error, "problem_mark", None)
            raise InputError(
                f"{path}{f', line {mark.line + 1}' if mark else ''}: "
                f"{getattr(error, 'problem', error)}.\n"
                "Indent with spaces, and put single quotes round text that has a colon, a bracket "
                "or a backslash."
            ) from None
        self.content: Any = self._plain(root, (), root.start_mark.line + 1) if root else None

    def _require_small(self, small: bool) -> None:
        if not small:
            raise InputError(
                f"{self.path} is too large or too deep.\n"
                "Remove any alias that is circular or repeated many times, and keep data in tables."
            )

    def _require_shallow(self) -> None:
        """Before composing, which recurses without a limit."""
        depth = 0
        for count, event in enumerate(yaml.parse(self._text, yaml.CBaseLoader)):
            depth += isinstance(event, yaml.CollectionStartEvent)
            depth -= isinstance(event, yaml.CollectionEndEvent)
            self._require_small(depth <= _MOST_DEPTH and count <= 3 * _MOST_VALUES)

    def _refuse(self, node: Any, problem: str, cure: str) -> NoReturn:
        raise InputError(f"{self.path}, line {node.start_mark.line + 1}: {problem}.\n{cure}.")

    def _plain(self, node: Any, place: Place, line: int) -> Any:
        self._require_small(len(self.written) <= _MOST_VALUES and len(place) <= _MOST_DEPTH)
        self.written[place] = Written(line)
        if node.tag.startswith("!"):
            self._refuse(node, f'"{node.tag}" is read as a tag and lost', "Put the text in quotes")
        if isinstance(node, yaml.SequenceNode):
            return [
                self._plain(item, (*place, str(index)), item.start_mark.line + 1)
                for index, item in enumerate(node.value)
            ]
        if isinstance(node, yaml.MappingNode):
            return self._mapping(node, place)
        text = self._scalar(node)
        if node.style:
            self.written[place] = Written(line, text)
            return text
        cut = _NUMBERED.match(self._text, node.end_mark.index)
        self.written[place] = Written(line, text, not text, cut[1].strip() if cut else "")
        return None if text in ("", "~", "null") else text

    def _scalar(self, node: Any) -> str:
        self._letters += len(node.value)
        self._require_small(self._letters <= _MOST_LETTERS)
        source = self._text[node.start_mark.index : node.end_mark.index]
        if node.style == '"' and _ESCAPED.search(node.value):
            self._refuse(
                node,
                f"in {source[:60]} a backslash and the next letter are read as a control character",
                "Use single quotes, inside which a backslash is itself",
            )
        if not node.style and any(line.lstrip()[:2] == "- " for line in source.splitlines()[1:]):
            self._refuse(
                node,
                f'several lines are read as the one item "{node.value[:60]}"',
                "Give the items of a list the same indentation, or put the text in quotes",
            )
        return node.value

    def _mapping(self, node: Any, place: Place) -> dict[str, Any]:
        mapping: dict[str, Any] = {}
        inherited: dict[str, Any] = {}
        for index, (key, value) in enumerate(node.value):
            if not isinstance(key, yaml.ScalarNode):
                self._refuse(node, "a list or a mapping stands as a key", "Make each key one name")
            name, line = self._scalar(key), key.start_mark.line + 1
            if node.flow_style and value.value == "" and not value.style:
                self._require_colon(key, node.value[index - 1] if index else None)
            if name in mapping:
                self._refuse(key, f'"{name}" is given twice', "Keep one")
            mapping[name] = self._plain(value, (*place, name), line)
        merged = mapping.get("<<")
        merged = merged if isinstance(merged, list) else [merged]
        if all(isinstance(one, dict) for one in merged):
            del mapping["<<"]
            inherited = {key: value for one in merged[::-1] for key, value in one.items()}
        return {key: value for key, value in (inherited | mapping).items() if value is not None}

    def _require_colon(self, key: Any, before: Any) -> None:
        """Between braces, YAML takes whatever follows a comma for a key."""
        if _COLON.match(self._text, key.end_mark.index):
            return
        if ":" in key.value or not before or not isinstance(before[1], yaml.ScalarNode):
            self._refuse(
                key,
                f'"{key.value}" is read as a key with no value',
                "Between braces write `key: value`, with a space after the colon and a comma "
                "between pairs. A list takes square brackets",
            )
        name, first, rest = before[0].value, before[1].value, key.value
        if first[-1:].isdigit() and rest.isdigit() and not first.startswith("00"):
            cure = f"Write a number with no comma: {first}{rest}, or {first}.{rest} for a decimal"
            cure += f". A list takes square brackets: [{first}, {rest}]"
        else:
            cure = (
                f'Put a list in square brackets, [{first}, {rest}], or text in quotes, "{first}, '
                f'{rest}"'
            )
        self._refuse(
            key, f'the comma ends the value, so {name} would be "{first}" and "{rest}" lost', cure
        )
