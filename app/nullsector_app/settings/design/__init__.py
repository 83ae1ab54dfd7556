"""The settings that make a design and its weights."""

from nullsector.exceptions import InputError
from nullsector.units import parse_frequency
from nullsector_app.settings.design.antennas import AntennaSettings
from nullsector_app.settings.design.array import ArraySettings
from nullsector_app.settings.design.correction import CorrectionSettings
from nullsector_app.settings.design.errors import ErrorSettings
from nullsector_app.settings.design.methods import OPTION_KEYS, MethodSettings
from nullsector_app.settings.design.nulls import NullSettings
from nullsector_app.settings.design.shared_errors import SharedErrorSettings
from nullsector_app.settings.design.specification import SpecificationSettings
from nullsector_app.settings.kinds import Length


class DesignSettings(
    MethodSettings,
    CorrectionSettings,
    SpecificationSettings,
    NullSettings,
    SharedErrorSettings,
    ErrorSettings,
    AntennaSettings,
    ArraySettings,
):
    @property
    def errors_seed(self) -> int:
        return self.seed if self.sample_seed is None else self.sample_seed

    @property
    def fractional_bandwidth(self) -> float:
        if not isinstance(self.bandwidth, str):
            if self.bandwidth >= 2:
                raise InputError(
                    f"A bandwidth of {self.bandwidth:g} reaches zero frequency: with no unit it is "
                    f"a fraction of the frequency. For a percentage, write {self.bandwidth:g}%."
                )
            return self.bandwidth
        if self.frequency is None:
            raise InputError(
                f"A bandwidth of {self.bandwidth} needs a frequency: give one, such as 1.4GHz, or "
                "give the bandwidth as a share of it, such as 5%.",
                arguments=["frequency"],
            )
        return parse_frequency(self.bandwidth) / parse_frequency(self.frequency)

    @property
    def has_metric_lengths(self) -> bool:
        """Whether any length was typed with a unit."""
        declared = self.declarations()
        return any(
            isinstance(value, str) and isinstance(declared[name].kind, Length)
            for name, value in self.changes().items()
        )


for _key in OPTION_KEYS:
    if sum(_key in vars(section) for section in DesignSettings.__mro__) > 1:
        raise InputError(
            f"A method's option has the key {_key}, as a setting of the design has: declare it "
            "with another, as option(key=...)."
        )
