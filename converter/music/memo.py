"""Results that are kept from one solving of a score to the next."""

from collections.abc import Callable, Hashable
from typing import Any, ParamSpec, TypeVar

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


class Memo:
    """A correction replaces only what it changes, so most of the input is the same objects."""

    def __init__(self) -> None:
        self._results: dict[Hashable, Any] = {}

    def __call__(
        self,
        function: Callable[Arguments, Result],
        *arguments: Arguments.args,
        **keywords: Arguments.kwargs,
    ) -> Result:
        key = function, *arguments, *keywords.items()
        return self.under(key, lambda: function(*arguments, **keywords))

    def under(self, key: Hashable, make: Callable[[], Result]) -> Result:
        """`key` must hold all that the result depends on."""
        try:
            result: Result = self._results[key]
        except KeyError:
            result = self._results.setdefault(key, make())
        return result

    def kept(self, key: Hashable, value: Result) -> Result:
        """The first value that was given with this key."""
        first: Result = self._results.setdefault(key, value)
        return first
