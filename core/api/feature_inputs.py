"""Read from its signature whether a user's feature asks for the rate and the channels' names."""

import inspect
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from ..base.errors import InputError
from ..base.parts import Param
from ..learning.classifiers.estimators import CHANNEL_ARGUMENTS, RATE_ARGUMENTS


@dataclass(frozen=True)
class FeatureInputs:
    """What a feature takes besides its signal and its parameters."""

    # Whether its second argument is the rate.
    rate_is_second: bool = False
    # Its arguments for the rate, if that comes later, and for the channels' names.
    rate_keyword: str | None = None
    channels_keyword: str | None = None

    @classmethod
    def of(
        cls, function: Callable[..., Any], params: Sequence[Param], all_channels: bool
    ) -> "FeatureInputs":
        """The inputs of `function`. Raises `InputError` if it has arguments that none can fill."""
        try:
            signature = inspect.signature(function)
        except ValueError:
            # Some of NumPy's functions have no signature.
            return cls()
        defaults = {param.name: param.default for param in params}
        others = list(signature.parameters.values())[1:]
        undeclared = [argument for argument in others if argument.name not in defaults]
        channels = next((a for a in undeclared if a.name in CHANNEL_ARGUMENTS), None)
        if channels and _is_required(channels) and not all_channels:
            raise InputError(
                f"The feature asks for {channels.name}, but it would get one channel at a time. "
                "Add it with all_channels=True."
            )
        second = others[0] if others else None
        rate_is_second = second is not None and (
            second.name in RATE_ARGUMENTS
            or (_is_required(second) and second in undeclared and second is not channels)
        )
        inputs = cls(rate_is_second)
        if all_channels:
            rate = next((a.name for a in undeclared if a.name in RATE_ARGUMENTS), None)
            inputs = cls(
                rate_is_second,
                rate_keyword=None if rate_is_second else rate,
                channels_keyword=channels.name if channels else None,
            )
        inputs._check_call(signature, defaults)
        return inputs

    def arguments(self, x: Any, fs: Any, channels: Any) -> tuple[list[Any], dict[str, Any]]:
        """The positional and the named arguments of one call, without its parameters."""
        keywords = (self.rate_keyword, fs), (self.channels_keyword, channels)
        positional = [x, fs] if self.rate_is_second else [x]
        return positional, {keyword: value for keyword, value in keywords if keyword}

    def _check_call(self, signature: inspect.Signature, defaults: dict[str, Any]) -> None:
        positional, named = self.arguments("x", "fs", "channels")
        try:
            signature.bind(*positional, **named, **defaults)
        except TypeError as error:
            call = ", ".join([*positional, *(f"{name}=..." for name in (*named, *defaults))])
            raise InputError(
                f"The feature cannot be called as function({call}): {error}. "
                "Give a Param in params for each of its other arguments, and no others."
            ) from None


def _is_required(argument: inspect.Parameter) -> bool:
    return argument.default is argument.empty and argument.kind <= argument.POSITIONAL_OR_KEYWORD
