"""What a reduction builds from its rule's parts: the tree that Lark would build, in one call where Lark makes four."""

from collections.abc import Callable
from typing import Any

from chosyn_dsl.reading.grammar import Rule

Builder = Callable[[list[Any]], Any]


class Tree:
    __slots__ = ("children", "data")

    def __init__(self, data: str, children: list[Any]) -> None:
        """`data` is the name of the rule."""
        self.data, self.children = data, children


def builder_for(rule: Rule) -> Builder:
    """For `use: NAME [SUFFIX] arguments` with no suffix: `lambda parts: Tree('use', [parts[0], None, parts[1]])`."""
    name, children = rule.alias or rule.origin, _children(rule)
    if rule.expansion[:1] == [rule.origin] and rule.origin.startswith("_"):
        # A repetition grows in place, or a sum of thousands of terms would be copied for each.
        text = f"parts[0].children.extend([{', '.join(children[1:])}]) or parts[0]"
    elif rule.inlines_only_child and any(child.startswith("*") for child in children):
        text = f"Tree({name!r}, found) if len(found := [{', '.join(children)}]) != 1 else found[0]"
    elif rule.inlines_only_child and len(children) == 1:
        text = children[0]
    else:
        text = f"Tree({name!r}, [{', '.join(children)}])"
    return eval(f"lambda parts: {text}", {"Tree": Tree})  # the text comes from our grammar alone


def passes_child_on(rule: Rule) -> bool:
    return rule.inlines_only_child and len(rule.expansion) == 1 and _children(rule) == ["parts[0]"]


def _children(rule: Rule) -> list[str]:
    """An optional part that is left out is None, and a rule whose name starts with '_' is spliced in."""
    children, parts = [], enumerate(rule.expansion)
    for is_left_out in rule.is_left_out:
        if is_left_out:
            children.append("None")
            continue
        place, symbol = next(parts)
        if not rule.is_dropped[place]:
            children.append(f"*parts[{place}].children" if symbol.startswith("_") else f"parts[{place}]")
    return children
