"""What the Study menu says of a project that an analysis cannot take."""

from pipeapp.core.model.faults import InputError

EXAMPLES = "The dissertation's own examples are under File > Open Example."


def refusal_text(error: InputError) -> str:
    reasons = [f"•  {fault.what[0].upper()}{fault.what[1:]}. {fault.remedy}." for fault in error.faults]
    return "\n\n".join([f"{error.faults[0].where} does not apply to this project.", *reasons, EXAMPLES])
