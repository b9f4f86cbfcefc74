"""Nevo's demand by one-step GMM, vectorised over all markets.

Shares are inverted by Newton's method from the last solution moved along its slopes, and the tastes are found by damped
Gauss-Newton with the price coefficient concentrated out. It ends with robust standard errors.
"""
import numpy as np
from timing import finish, given, repeated

products, agents = (np.genfromtxt(given[name], delimiter=",", names=True) for name in ("products", "agents"))
MARKETS = 94


def by_market(table, names):
    columns = [np.ones(len(table)) if name == "1" else table[name] for name in names]
    return np.stack(columns, -1).reshape(MARKETS, -1, len(names))


# Each taste parameter multiplies a product's characteristic and a consumer's draw or demographic.
X = by_market(products, given["characteristics"])
D = by_market(agents, given["draws"])
Dt = np.ascontiguousarray(D.transpose(0, 2, 1))
weights = by_market(agents, ["weights"])
shares = by_market(products, ["shares"])
log_shares = np.log(shares)
diagonal = np.arange(shares.shape[1])


def within_products(values):
    """Every market lists the same products in the same order."""
    return (values - values.mean(0)).reshape(-1, values.shape[-1])


basis = np.linalg.qr(within_products(by_market(products, [f"demand_instruments{k}" for k in range(20)])))[0]
prices = within_products(by_market(products, ["prices"]))
price_moments = basis.T @ prices
on_price = np.linalg.pinv(price_moments)
concentrated = basis.T - price_moments @ (on_price @ basis.T)


def share_jacobian(chances, predicted):
    weighted = chances * weights.transpose(0, 2, 1)
    jacobian = -weighted @ chances.transpose(0, 2, 1)
    jacobian[:, diagonal, diagonal] += predicted[..., 0]
    return weighted, jacobian


def invert(theta, delta):
    """The mean utilities and their slopes in the tastes, or None."""
    odds = np.exp((X * theta) @ Dt)
    for _ in range(100):
        chances = np.exp(delta) * odds
        chances /= 1 + chances.sum(1, keepdims=True)
        predicted = chances @ weights
        miss = log_shares - np.log(predicted)
        worst = np.abs(miss).max((1, 2), keepdims=True)
        if not np.isfinite(worst).all():
            return None
        if worst.min() > 1:
            delta = delta + miss
            continue
        weighted, jacobian = share_jacobian(chances, predicted)
        if worst.max() < 1e-13:
            slopes = X * (weighted @ D) - weighted @ (D * (chances.transpose(0, 2, 1) @ X))
            return delta, -np.linalg.solve(jacobian, slopes)
        # Far from the solution, a market takes the contraction's step.
        delta = delta + np.where(worst > 1, miss, np.linalg.solve(jacobian, predicted * miss))
    return None


def estimate():
    theta = np.array(given["start"])
    delta, slopes = invert(theta, log_shares - np.log(1 - shares.sum(1, keepdims=True)))
    residuals = concentrated @ delta.ravel()
    damping, evaluations = 1e-4, 1
    while True:
        jacobian = concentrated @ slopes.reshape(-1, len(theta))
        curvature, gradient, value = jacobian.T @ jacobian, jacobian.T @ residuals, residuals @ residuals
        if gradient @ np.linalg.solve(curvature, gradient) < 1e-12 * value:
            break
        while True:
            step = -np.linalg.solve(curvature + damping * np.diag(np.diag(curvature)), gradient)
            found = invert(theta + step, delta + slopes @ step[:, None])
            evaluations += 1
            if found and ((tried := concentrated @ found[0].ravel()) @ tried) < value:
                break
            damping *= 10
            if damping > 1e10:
                raise RuntimeError("The search is stuck.")
        theta, (delta, slopes), residuals, damping = theta + step, found, tried, damping / 10

    price = (on_price @ basis.T @ delta.ravel())[0]
    scores = basis * (within_products(delta) - price * prices)
    bread = np.linalg.pinv(np.hstack([-price_moments, basis.T @ slopes.reshape(-1, len(theta))]))
    errors = np.sqrt(np.diag(bread @ (scores.T @ scores) @ bread.T))
    return {"objective": value, "estimates": [price, *theta], "errors": errors.tolist(), "evaluations": evaluations}


finish(repeated(21, estimate))
