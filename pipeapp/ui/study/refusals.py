"""Words the reasons why an analysis cannot take a project."""

from pipeapp.core.model.faults import InputError

EXAMPLES = "The dissertation's own examples are under File > Open Example."


def refusal_text(error: InputError) -> str:
    """Lists each reason with its remedy, and says where to find projects that do suit."""
    reasons = [f"•  {fault.what[0].upper()}{fault.what[1:]}. {fault.remedy}." for fault in error.faults]
    return "\n\n".join([f"{error.faults[0].where} does not apply to this project.", *reasons, EXAMPLES])
