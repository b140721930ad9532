import mpmath as mp
import numpy as np
import pytest

from copulab.numerics.chi import log_chi_quantile


@pytest.mark.parametrize("df", [0.1, 1, 7.5, 400])
def test_quantiles_have_the_log_odds_asked_for(df):
    log_odds = np.array([-5000, -700, -600, -30, -1, 0.5, 30])
    for wanted, y in zip(log_odds, log_chi_quantile(df, log_odds)):
        with mp.workdps(40):
            p = mp.gammainc(df / 2, 0, mp.exp(2 * y) / 2, regularized=True)
            assert float(mp.log(p / (1 - p))) == pytest.approx(wanted, rel=1e-11)
