"""XML with a tag for each element: Acoular's microphones, and Feko's and Antenna Magus's arrays."""

import re
from collections import Counter
from dataclasses import dataclass, field
from xml.parsers import expat

from nullsector.exceptions import InputError
from nullsector.files._tables.labels import label
from nullsector.files._tables.table import Table, check_table_size

_UNIT = re.compile(r"(coordinate|length|position|distance)?_?units?")


@dataclass
class _Node:
    tag: str
    line: int
    fields: dict[str, str]
    text: list[str] = field(default_factory=list)


def read_xml(text: str) -> Table:
    nodes = _nodes(text)
    placed = Counter(
        node.tag for node in nodes if any(label(key).meaning == "x" for key in node.fields)
    )
    if not placed:
        raise InputError(
            'The XML holds no positions: give each element as <pos x="…" y="…" z="…"/>.'
        )
    tag = placed.most_common(1)[0][0]
    elements = [node for node in nodes if node.tag == tag]
    headers = tuple(dict.fromkeys(key for node in elements for key in node.fields))
    check_table_size(len(elements), len(elements) * len(headers))
    units = {node.fields[key] for node in nodes for key in node.fields if _UNIT.fullmatch(key)}
    if len(units) > 1:
        raise InputError("The XML states more than one unit: use one throughout.")
    for node in nodes:
        if (
            node.tag in placed
            and node.tag != tag
            and node.tag not in ("origin", "center", "centre")
        ):
            raise InputError(
                f"Line {node.line}: <{node.tag}> has a position, but the elements are <{tag}>. "
                "Rename it or delete it."
            )
    root = nodes[0].fields
    # An array distribution matrix has its phases in degrees.
    phase_unit = root.get("phaseunit", "deg" if nodes[0].tag == "arraydistributionmatrix" else "")
    remarks = [f"units: {unit}" for unit in units if unit]
    if "designfrequency" in root:
        remarks.append(
            f"design frequency: {root['designfrequency']} {root.get('frequencyunit', '')}"
        )
    return Table(
        headers=tuple(
            f"phase ({phase_unit})" if h == "phase" and phase_unit else h for h in headers
        ),
        rows=tuple(tuple(node.fields.get(key, "") for key in headers) for node in elements),
        lines=tuple(node.line for node in elements),
        remarks=tuple(remarks),
        notes=tuple(
            f"<{other}> is no element and was skipped." for other in placed if other != tag
        ),
    )


def _nodes(text: str) -> list[_Node]:
    """Every node, with its attributes and the text of its children as fields."""
    from defusedxml import DefusedXmlException
    from defusedxml.ElementTree import DefusedXMLParser, ParseError

    nodes: list[_Node] = []
    path: list[_Node] = []

    class Collector:
        def start(self, tag: str, attributes: dict[str, str]) -> None:
            fields = {_local(key): value.strip() for key, value in attributes.items()}
            path.append(_Node(_local(tag), parser.parser.CurrentLineNumber, fields))
            nodes.append(path[-1])
            check_table_size(len(nodes), 0)

        def data(self, text: str) -> None:
            path[-1].text.append(text)

        def end(self, _tag: str) -> None:
            node = path.pop()
            if path and (content := "".join(node.text).strip()):
                path[-1].fields[node.tag] = content

    parser = DefusedXMLParser(target=Collector())
    try:
        # The text is decoded already, and blank lines may stand before the declaration.
        parser.feed(re.sub(r"<\?xml\s[^>]{0,200}\?>", "", text, count=1))
        parser.close()
    except DefusedXmlException:
        raise InputError(
            "The XML declares entities, which are refused: remove its DOCTYPE and write the "
            "values out."
        ) from None
    except ParseError as error:
        raise InputError(
            f"Line {error.position[0]} is not valid XML ({expat.ErrorString(error.code)}): "
            "correct it."
        ) from None
    return nodes


def _local(name: str) -> str:
    return name.rpartition("}")[2].lower()
