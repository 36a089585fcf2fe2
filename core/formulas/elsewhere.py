"""What to write here for the functions that R, Excel and other tools have."""

TRIGONOMETRY = "There is no trigonometry. Put the values in a grid, and read it with lookup."
CURVES = (
    "The survival curves are exponential, weibull, gompertz, loglogistic, lognormal, gamma and gengamma. "
    "Add _survival for S(t), as in weibull_survival(shape, scale, time); or _prob for the risk within "
    "a cycle, as in weibull_prob(shape, scale, time, cycle_years)."
)
DRAWN = "A formula draws nothing. Make it a parameter, and give that a 'distribution'."

_ADVICE = {
    "log": "Tools disagree on the base of 'log'. Write ln(x) or log10(x).",
    "log2": "Write ln(x) / ln(2).",
    "log1p": "Write ln(1 + x).",
    "expm1": "Write exp(x) - 1.",
    "pow power": "Write a power as a ^ b.",
    "ifelse if_else iif ifs case_when": "Write if(test, then, otherwise).",
    "qlogis": "Write logit(p).",
    "plogis invlogit inv_logit logistic": "Write expit(x).",
    "ceiling roundup": "Write ceil(x).",
    "int trunc rounddown": "Write floor(x), which rounds down.",
    "pmin": "Write min(a, b).",
    "pmax": "Write max(a, b).",
    "mean average": "Write sum(x, dimension) / sum(1, dimension), or x[group.overall] for the groups.",
    "prod": "Write product(x, dimension).",
    "sumproduct": "Write sum(a * b, dimension).",
    "cumsum": "Write x + running_sum(x, dimension).",
    "cumprod": "Write x * running_product(x, dimension).",
    "vlookup hlookup xlookup look_up": "Write lookup(table, x).",
    "approx": "Write interpolate(table, x).",
    "npv pv discount": "Give the outcome a 'discount', and earn it as a reward.",
    "integral integrate": "To add something up over time, make it a reward; over a dimension, use sum.",
    "pnorm normcdf normdist normsdist phi": "Write normal_cdf(z), for mean 0 and sd 1.",
    "sin cos tan asin acos atan": TRIGONOMETRY,
    "pexp pweibull pgompertz plnorm pllogis pgamma pgengamma": CURVES,
    "rnorm rbeta rgamma rlnorm runif rand normal beta gamma lognormal uniform": DRAWN,
}
_BY_NAME = {name: advice for names, advice in _ADVICE.items() for name in names.split()}


def advice_for(function: str) -> str | None:
    name = function.casefold()
    return _BY_NAME.get(name) or (CURVES if "surv" in name or name.endswith("hazard") else None)
