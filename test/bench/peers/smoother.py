"""One draw of all the states of the cannibalization model, by statsmodels' simulation smoother.

The states are each series' gap, base, level and slope. The regressors' effects are known inputs, and not more states.
"""
import numpy as np
from statsmodels.tsa.statespace.simulation_smoother import SIMULATION_STATE, SimulationSmoother
from timing import finish, given, repeated

data = {name: np.array(value) for name, value in given["data"].items()}
at = {name: np.array(value) for name, value in given["point"].items()}
N, T = data["sales"].shape
gap, base, level, slope = (np.arange(N) + k * N for k in range(4))

inputs = np.zeros((4, N, T))
for j, route in np.ndindex(N, 4):
    own = slice(data["first"][j, route] - 1, data["first"][j, route] - 1 + data["count"][j, route])
    inputs[route, j] = data["X"][:, own] @ at["beta"][own]

transition = np.zeros((4 * N, 4 * N))
transition[gap, gap], transition[gap, base] = at["carry"], 1 - at["carry"]
transition[base, base] = at["persistence"]
transition[level, level] = transition[level, slope] = 1
transition[slope, slope] = at["damping"]
before = np.concatenate([data["atStart"][0], at["baseAtStart"], *data["atStart"][1:]])

# What is added to the states on the way into each period. A series is all zeros until it starts.
pushes, shocks = np.zeros((4 * N, T)), np.zeros((4 * N, 4 * N, T))
for t in range(T):
    running, starting = t + 1 >= data["start"], t + 1 == data["start"]
    pushes[gap, t] = running * (inputs[1, :, t] + (1 - at["carry"]) * inputs[2, :, t])
    pushes[base, t] = running * at["impact"] * inputs[3, :, t]
    shocks[:N, :N, t] = at["V"] * np.outer(running, running)
    shocks[gap, gap, t] += running * at["varying"] * data["exposure"][:, t]
    shocks[base, base, t] = running * (at["drift"] + (t + 1 >= data["onset"]) * at["effectDrift"])
    shocks[slope, slope, t] = running * at["slope"]
    shocks[..., t] += transition * (before * np.tile(starting, 4)) @ transition.T

model = SimulationSmoother(N, 4 * N, 4 * N)
model.bind(np.asfortranarray(np.where(data["known"], data["sales"] - inputs[0] - at["market"], np.nan)))
model["design"] = np.hstack([np.eye(N), np.zeros((N, N))] * 2)
model["transition"], model["selection"] = transition, np.eye(4 * N)
model["state_intercept"] = np.roll(pushes, -1, -1)
# The smoother factorises the shocks' covariance, which must then be positive definite.
tiny = 1e-20 * np.eye(4 * N)
model["state_cov"] = np.roll(shocks, -1, -1) + tiny[..., None]
model["obs_cov"] = tiny[:N, :N]
model.initialize_known(pushes[:, 0], shocks[..., 0] + tiny)

smoother = model.simulation_smoother(simulation_output=SIMULATION_STATE)
timed = repeated(21, smoother.simulate)
drawn = smoother.simulated_state
assert np.nanmax(np.abs(drawn[gap] + drawn[level] - model.endog)) < 1e-6, "A draw must reproduce the sales."
finish({**timed, "logLikelihood": model.loglike() + data["known"].sum() * np.log(2 * np.pi) / 2})
