"""The sizes that pipeapp promises to handle. Past one, it refuses and names it."""

MAX_ORDERS = 5_000
MAX_STATIONS = 200
MAX_OUTAGES = 1_000
MAX_FILE_BYTES = 20 * 1024 * 1024
MAX_VOLUME = 10**9
MIN_RATE = 0.001
MAX_NUMBER = 10**15  # times, rates, weights and costs: beyond this a float has no decimals left
MAX_REPEAT_EVENTS = 1_000_000
MAX_FRAMES = 100_000
