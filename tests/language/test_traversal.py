"""The quick ways through a tree, against what the declarations of its classes say."""

from dataclasses import is_dataclass
from typing import get_type_hints

import workbench.evaluate.engine  # noqa: F401  (it declares further kinds of nodes and steps)
from workbench.goals.goal import Assume, Define
from workbench.language import traversal, tree


def with_subclasses(kind):
    return [kind, *(one for sub in kind.__subclasses__() for one in with_subclasses(sub))]


def test_no_field_that_holds_parts_of_a_tree_is_missed():
    roots = tree.TreePart, Assume, Define
    kinds = [kind for root in roots for kind in with_subclasses(root) if is_dataclass(kind)]
    assert len(kinds) > 35
    for kind in kinds:
        holding = [
            name
            for name, hint in get_type_hints(kind).items()
            if any(issubclass(one, tree.TreePart) for one in traversal._classes_in(hint))
        ]
        assert [slot.name for slot in traversal._slots(kind)] == holding


def test_the_classes_with_a_quick_way_hold_nothing_else():
    for kind in tree.Apply, tree.Junction:
        assert [slot.name for slot in traversal._slots(kind)] == ["operands"]
        assert len(traversal._field_names(kind)) == 4
    assert not traversal._slots(tree.Ref) + traversal._slots(tree.Literal)
