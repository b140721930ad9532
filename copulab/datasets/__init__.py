"""Small real data sets, bundled so that nothing is downloaded.

They are for teaching, not for trading or commercial use. ``NOTICE.txt``, beside the data in this
package's folder, gives the origin, credit and terms of each.
"""

from copulab.datasets.markets import monthly_risk_factors, stock_prices, stock_returns

__all__ = ["monthly_risk_factors", "stock_prices", "stock_returns"]
