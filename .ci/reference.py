"""A Griffe extension for two things in our docstrings that the reference would otherwise lose."""

import ast
from itertools import groupby
from typing import Any

import griffe


class Docstrings(griffe.Extension):
    def on_attribute_instance(self, *, node: Any, attr: griffe.Attribute, **_: Any) -> None:
        """A `Forwarded` attribute has its docstring as its argument."""
        if str(attr.value).startswith(("Forwarded[", "Settable[")):
            attr.docstring = griffe.Docstring(ast.literal_eval(node.value.args[0]), parent=attr)

    def on_object(self, *, obj: griffe.Object, **_: Any) -> None:
        """Parameters that share a description stay one entry."""
        for section in obj.docstring.parsed if obj.docstring else ():
            if isinstance(section, griffe.DocstringSectionParameters):
                groups = groupby(section.value, key=lambda one: one.description)
                section.value = [
                    griffe.DocstringParameter(", ".join(one.name for one in own), description=text)
                    for text, own in groups
                ]
