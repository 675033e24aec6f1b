from tests.small_line import imported

__all__ = ["imported"]
