"""The sizes that pipeapp promises to handle. Past one, it refuses and names it."""

MAX_ORDERS = 5_000
MAX_STATIONS = 200
MAX_OUTAGES = 1_000
MAX_PARTS = 20_000  # in the plan. A year on a busy line has about 1,500
MAX_PIECES = 100_000  # an order's volume in one part, counted over the plan and the mixed line fill
MAX_FORECASTS = 200_000  # over all tanks. A year's daily forecast for 60 tanks has 21,900
MAX_FLOW_EVENTS = 20_000_000  # changes of flow, counted over all segments
MAX_FILE_BYTES = 20 * 1024 * 1024
MAX_VOLUME = 10**9
MIN_RATE = 0.001
MAX_NUMBER = 10**15  # times, rates, weights and costs: beyond this a float has no decimals left
MAX_REPEAT_EVENTS = 1_000_000
MAX_FRAMES = 100_000
