"""States and territories by FIPS code, postal code and name. Imports nothing heavy."""

from typing import NamedTuple

from countygeo.errors import unknown


class State(NamedTuple):
    fips: str
    postal: str
    name: str


STATES = (
    State("01", "AL", "Alabama"),
    State("02", "AK", "Alaska"),
    State("04", "AZ", "Arizona"),
    State("05", "AR", "Arkansas"),
    State("06", "CA", "California"),
    State("08", "CO", "Colorado"),
    State("09", "CT", "Connecticut"),
    State("10", "DE", "Delaware"),
    State("11", "DC", "District of Columbia"),
    State("12", "FL", "Florida"),
    State("13", "GA", "Georgia"),
    State("15", "HI", "Hawaii"),
    State("16", "ID", "Idaho"),
    State("17", "IL", "Illinois"),
    State("18", "IN", "Indiana"),
    State("19", "IA", "Iowa"),
    State("20", "KS", "Kansas"),
    State("21", "KY", "Kentucky"),
    State("22", "LA", "Louisiana"),
    State("23", "ME", "Maine"),
    State("24", "MD", "Maryland"),
    State("25", "MA", "Massachusetts"),
    State("26", "MI", "Michigan"),
    State("27", "MN", "Minnesota"),
    State("28", "MS", "Mississippi"),
    State("29", "MO", "Missouri"),
    State("30", "MT", "Montana"),
    State("31", "NE", "Nebraska"),
    State("32", "NV", "Nevada"),
    State("33", "NH", "New Hampshire"),
    State("34", "NJ", "New Jersey"),
    State("35", "NM", "New Mexico"),
    State("36", "NY", "New York"),
    State("37", "NC", "North Carolina"),
    State("38", "ND", "North Dakota"),
    State("39", "OH", "Ohio"),
    State("40", "OK", "Oklahoma"),
    State("41", "OR", "Oregon"),
    State("42", "PA", "Pennsylvania"),
    State("44", "RI", "Rhode Island"),
    State("45", "SC", "South Carolina"),
    State("46", "SD", "South Dakota"),
    State("47", "TN", "Tennessee"),
    State("48", "TX", "Texas"),
    State("49", "UT", "Utah"),
    State("50", "VT", "Vermont"),
    State("51", "VA", "Virginia"),
    State("53", "WA", "Washington"),
    State("54", "WV", "West Virginia"),
    State("55", "WI", "Wisconsin"),
    State("56", "WY", "Wyoming"),
    State("60", "AS", "American Samoa"),
    State("66", "GU", "Guam"),
    State("69", "MP", "Commonwealth of the Northern Mariana Islands"),
    State("72", "PR", "Puerto Rico"),
    State("78", "VI", "United States Virgin Islands"),
)
# The 48 states and the District of Columbia.
CONTIGUOUS = tuple(s for s in STATES if s.fips < "60" and s.postal not in ("AK", "HI"))
POSTAL_BY_FIPS = {state.fips: state.postal for state in STATES}


def _key(text: object) -> str:
    key = "".join(str(text).casefold().removesuffix(".0").replace(".", "").split())
    return key.zfill(2) if key.isdigit() else key


_BY_KEY = {_key(spelling): state for state in STATES for spelling in state}


def find(text: object) -> State | None:
    """The state that `text` names: 19, "19", "ia" or "Iowa"."""
    return _BY_KEY.get(_key(text))


def get(text: object) -> State:
    """As `find`, but an unknown state is an error with suggestions."""
    state = find(text)
    if state is None:
        raise unknown("state", str(text).strip().title(), [s.name for s in STATES])
    return state


def is_nation(text: object) -> bool:
    return _key(text) in ("us", "usa", "nation", "unitedstates")
