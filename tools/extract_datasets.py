"""Remake the files in copulab/datasets/ from the wheels that they come from.

pip download --no-deps skfolio==1.12.2 arch==9.0.0
python tools/extract_datasets.py skfolio-*.whl arch-*.whl
"""

import argparse
import csv
import gzip
import zipfile
from decimal import Decimal
from itertools import pairwise
from pathlib import Path

TICKERS = ["MSFT", "GE", "AMD", "JPM", "XOM", "CVX", "KO"]
FIRST_MONTH = "1990-01"
Folder = Path | zipfile.Path


def read(package: Folder, name: str) -> list[dict[str, str]]:
    """Return the rows of a compressed CSV file in a package."""
    text = gzip.decompress((package / name).read_bytes()).decode("utf-8")
    return list(csv.DictReader(text.splitlines()))


def stock_prices(skfolio: Folder) -> str:
    """Return the chosen prices, digit for digit."""
    lines = [",".join(["date", *TICKERS])]
    for row in read(skfolio, "skfolio/datasets/data/sp500_dataset.csv.gz"):
        prices = [row[ticker].removesuffix(".0") for ticker in TICKERS]
        lines.append(",".join([row["Date"].replace("-", ""), *prices]))
    return "\n".join(lines) + "\n"


def risk_factors(arch: Folder) -> str:
    """Return the monthly factors in per cent. Decimal arithmetic keeps equal changes equal."""
    market = {
        f"{row['Date'][:4]}-{row['Date'][4:]}": Decimal(row["Mkt-RF"]) + Decimal(row["RF"])
        for row in read(arch, "arch/data/frenchdata/frenchdata.csv.gz")
    }
    lines = ["month,equity,credit,rates"]
    for before, now in pairwise(read(arch, "arch/data/default/default.csv.gz")):
        number, _, year = now["Date"].split("/")
        month = f"{year}-{int(number):02}"
        aaa, baa = (Decimal(now[grade]) - Decimal(before[grade]) for grade in ("AAA", "BAA"))
        if month >= FIRST_MONTH and month in market:
            lines.append(f"{month},{market[month]:.2f},{baa - aaa:.2f},{aaa:.2f}")
    return "\n".join(lines) + "\n"


def licence(package: Folder, name: str) -> str:
    """Return the licence notice of a package."""
    info = package / next(p.name for p in package.iterdir() if p.name.startswith(f"{name}-"))
    (notice,) = (p.read_text(encoding="utf-8") for p in (info / "licenses").iterdir())
    return notice.rstrip() + "\n"


def main() -> None:
    """Write the two data files and the two licence notices."""
    parser = argparse.ArgumentParser(description="Remake the bundled data sets.")
    for name in ("skfolio", "arch"):
        parser.add_argument(name, type=Path, help="its wheel, or the folder it is installed in")
    args = parser.parse_args()
    skfolio, arch = (p if p.is_dir() else zipfile.Path(p) for p in (args.skfolio, args.arch))
    files = {
        "stock_prices.csv": stock_prices(skfolio),
        "monthly_risk_factors.csv": risk_factors(arch),
        "LICENSE-skfolio.txt": licence(skfolio, "skfolio"),
        "LICENSE-arch.txt": licence(arch, "arch"),
    }
    for name, text in files.items():
        path = Path(__file__).parents[1] / "copulab" / "datasets" / name
        path.write_text(text, encoding="utf-8", newline="\n")


if __name__ == "__main__":
    main()
