"""A small cache, for values that are made from more than their keys."""

from collections import OrderedDict
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Generic, TypeVar

Value = TypeVar("Value")


@dataclass
class Recent(Generic[Value]):
    size: int
    values: OrderedDict[Hashable, Value] = field(default_factory=OrderedDict)

    def get(
        self, key: Hashable, make: Callable[[], Value], worth: Callable[[Value], bool] = lambda _: True
    ) -> Value:
        value = self.values.pop(key) if key in self.values else make()
        if worth(value):
            self.values[key] = value
        while len(self.values) > self.size:
            self.values.popitem(last=False)
        return value
