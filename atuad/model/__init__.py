"""The app model: the window graph, and what exploring adds to it. No I/O except save and load.

storage         model.msgpack
navigation      screens and routes that do not depend on the app's data, for all but the paper's strategy
paths           the paper's breadth-first path from the current abstract state to a window
app_model       the three graphs, kept in step
state_graph     abstract states and transitions (the paper's DSTG), and their refinement
abstraction     reducers, levels and attribute valuation maps
screen_graph    concrete screens and actions (GSTG)
active_window   which window a screen shows
live_graph      the window graph with what a run adds, and the inputs that an action stands for
controls        the inputs that a screen offers
analysis        the outcome of the static analysis
window_graph    the static window graph (EWTG)
"""
